//! How much memory the computer allows.

use ductilab_core::memory::Memory;

pub fn memory() -> Memory {
    Memory(bytes())
}

#[cfg(windows)]
fn bytes() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the call only fills in the structure, whose length it is told.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys)
}

/// Known on Linux only. Elsewhere, a Cholesky factor that does not fit is refused when it is allocated.
#[cfg(not(windows))]
fn bytes() -> Option<u64> {
    least_limit(|path| std::fs::read_to_string(path).ok())
}

/// The least of the machine's memory, the limits of this process, and those of its control group and all above that.
#[cfg(not(windows))]
fn least_limit(read: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number_after = |path: &str, label: &str| -> Option<u64> {
        read(path)?.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
    };
    let mut limits = vec![number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| 1024 * kibibytes)];
    limits.extend(["Max address space", "Max data size"].map(|label| number_after("/proc/self/limits", label)));
    for line in read("/proc/self/cgroup").unwrap_or_default().lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let groups = std::path::Path::new(group).ancestors();
        limits.extend(groups.map(|group| number_after(&format!("{root}{}", group.join(file).display()), "")));
    }
    limits.into_iter().flatten().min()
}

#[cfg(not(windows))]
#[test]
fn the_least_of_all_limits_holds() {
    let mut files = vec![
        ("/proc/meminfo", "MemTotal:        8000 kB\n"),
        ("/proc/self/cgroup", "5:memory:/slurm/job_7\n0::/slurm/job_7/step_0\n"),
        ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
    ];
    let limits = [
        (
            "/proc/self/limits",
            "Max data size   unlimited  unlimited  bytes\nMax address space  7000  9000  bytes\n",
            7000,
        ),
        ("/sys/fs/cgroup/slurm/job_7/memory.max", "6000\n", 6000),
        ("/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "5000\n", 5000),
        ("/sys/fs/cgroup/memory.max", "4000\n", 4000),
    ];
    for (path, text, bytes) in [("", "", 8_192_000)].into_iter().chain(limits) {
        files.push((path, text));
        assert_eq!(least_limit(|path| Some(files.iter().find(|file| file.0 == path)?.1.to_owned())), Some(bytes));
    }
}
