//! What the computer has.

/// Where the memory is not known, it is taken to be this many bytes.
pub const USUAL_MEMORY: u64 = 8_000_000_000;

/// In bytes.
#[cfg(windows)]
pub fn memory() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the call only fills in the structure, whose length it is told.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys)
}

/// In bytes. Known on Linux only. Elsewhere, a factor that does not fit is refused when it is allocated.
#[cfg(not(windows))]
pub fn memory() -> Option<u64> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let total: u64 = read("/proc/meminfo")?.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    let container = read("/sys/fs/cgroup/memory.max").and_then(|limit| limit.trim().parse().ok());
    Some((1024 * total).min(container.unwrap_or(u64::MAX)))
}
