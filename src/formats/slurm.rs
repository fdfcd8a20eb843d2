//! The job script of a sweep on a cluster.

use std::path::Path;

/// A job array that runs `scenes/NAME.ron` into the folder `NAME`, for each name.
pub fn job_script(program: &Path, folder: &Path, names: &[&str], at_once: Option<u16>) -> String {
    let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
    let limit = at_once.map(|limit| format!("%{limit}")).unwrap_or_default();
    let names: Vec<String> = names.iter().map(|name| format!("  {}\n", quoted(name))).collect();
    format!(
        r#"#!/bin/bash
#SBATCH --job-name=ductilab
#SBATCH --array=0-{last}{limit}
#SBATCH --cpus-per-task=1
# Give sbatch any further options, such as --time, --mem or --cpus-per-task. A requeued case goes on where it was.
set -eu
cases=(
{names})
case=${{cases[$SLURM_ARRAY_TASK_ID]}}
cd {folder}
exec {program} run "scenes/$case.ron" --out "./$case" --threads "${{SLURM_CPUS_PER_TASK:-1}}" --resume
"#,
        last = names.len().saturating_sub(1),
        names = names.concat(),
        folder = quoted(&folder.to_string_lossy()),
        program = quoted(&program.to_string_lossy()),
    )
}
