//! The job script of a sweep on a cluster.

use std::path::Path;

/// Slurm's default `MaxArraySize` allows no larger array.
const MAX_TASKS: usize = 1000;

/// A job array that runs `scenes/NAME.ron` into the folder `NAME`, for each name, with these further `options`.
pub fn job_script(program: &Path, folder: &Path, names: &[&str], options: &[&str], at_once: Option<u16>) -> String {
    let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
    let limit = at_once.map(|limit| format!("%{limit}")).unwrap_or_default();
    let names: Vec<String> = names.iter().map(|name| format!("  {}\n", quoted(name))).collect();
    let each = names.len().div_ceil(MAX_TASKS).max(1);
    format!(
        r#"#!/bin/bash
#SBATCH --job-name=ductilab
#SBATCH --array=0-{last}{limit}
#SBATCH --cpus-per-task=1
# Give sbatch any further options, such as --time, --mem or --cpus-per-task. A requeued case goes on where it was.
set -eu
cases=(
{names})
cases_per_task={each}
cd {folder}
# Slurm may signal this shell alone. The solver then needs the signal too, to save its state.
solver='' is_stopped=''
pass_on() {{ [ -z "$is_stopped" ] || [ -z "$solver" ] || kill -TERM "$solver" 2>/dev/null || true; }}
trap 'is_stopped=1; pass_on' TERM INT
status=0
for case in "${{cases[@]:SLURM_ARRAY_TASK_ID*cases_per_task:cases_per_task}}"; do
  {program} run "scenes/$case.ron" --out "./$case" --threads "${{SLURM_CPUS_PER_TASK:-1}}" --resume{options} &
  solver=$!
  pass_on
  wait "$solver" || status=$?
  if [ -n "$is_stopped" ]; then
    trap '' TERM INT
    wait
    exit 143
  fi
  solver=''
done
exit $status
"#,
        last = names.len().div_ceil(each).saturating_sub(1),
        names = names.concat(),
        options = options.iter().map(|option| format!(" {}", quoted(option))).collect::<String>(),
        folder = quoted(&folder.to_string_lossy()),
        program = quoted(&program.to_string_lossy()),
    )
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;

    #[test]
    fn many_cases_share_the_tasks_that_slurm_allows() {
        let names: Vec<String> = (0..2101).map(|number| format!("case{number}")).collect();
        let script =
            super::job_script("echo".as_ref(), "/".as_ref(), &Vec::from_iter(names.iter().map(|it| &**it)), &[], None);
        assert!(script.contains("--array=0-700\n"));
        let solved = |task: &str| {
            let output = Command::new("bash").args(["-c", &script]).env("SLURM_ARRAY_TASK_ID", task).output().unwrap();
            String::from_utf8(output.stdout)
                .unwrap()
                .lines()
                .map(|line| line.split(' ').nth(3).unwrap())
                .collect::<String>()
        };
        assert_eq!([solved("1"), solved("700")], ["./case3./case4./case5", "./case2100"]);
    }
}
