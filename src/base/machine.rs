//! How much memory this process can really have. Linux overcommits, so an allocation that succeeds
//! proves nothing: the kernel's own figures have to be read.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes still free for this process, or `None` where the system does not tell. Of the bytes that
/// this crate has `claimed`, those that are still untouched are not free.
pub(super) fn available_memory(claimed: u64) -> Option<u64> {
    available_under(Path::new("/"), claimed)
}

/// The bytes that this process holds, or `None` where the system does not tell.
#[cfg(feature = "proptest")]
pub(crate) fn resident_memory() -> Option<u64> {
    field(Path::new("/proc/self/status"), "RssAnon:").map(|kib| kib * 1024)
}

fn available_under(root: &Path, claimed: u64) -> Option<u64> {
    let system = field(&root.join("proc/meminfo"), "MemAvailable:").map(|kib| kib * 1024);
    let memberships = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let free =
        memberships.lines().filter_map(|line| cgroup_room(root, line)).chain(system).min()?;
    Some(free.saturating_sub(untouched(root).unwrap_or(0).min(claimed)))
}

/// The bytes that this process has mapped and not touched. Stacks, and what an allocator keeps for
/// later, are among them.
fn untouched(root: &Path) -> Option<u64> {
    let status = |label: &str| field(&root.join("proc/self/status"), label);
    let touched = status("RssAnon:")? + status("VmSwap:").unwrap_or(0);
    Some(status("VmData:")?.saturating_sub(touched) * 1024)
}

/// Where one version of control groups keeps its figures.
struct Layout {
    mount: &'static str,
    /// Each a file, and a label in it.
    limits: [(&'static str, &'static str); 2],
    usage: &'static str,
    /// The labels in `memory.stat` of what the kernel drops before it kills.
    caches: &'static [&'static str],
}

const VERSION_1: Layout = Layout {
    mount: "sys/fs/cgroup/memory",
    limits: [("memory.limit_in_bytes", ""), ("memory.stat", "hierarchical_memory_limit ")],
    usage: "memory.usage_in_bytes",
    caches: &["total_inactive_file ", "total_active_file "],
};

const VERSION_2: Layout = Layout {
    mount: "sys/fs/cgroup",
    // Past `memory.high` a process is slowed to a crawl.
    limits: [("memory.max", ""), ("memory.high", "")],
    usage: "memory.current",
    caches: &["inactive_file ", "active_file ", "slab_reclaimable "],
};

/// The least room in the control group that a line of `/proc/self/cgroup` names, and in those
/// above it.
fn cgroup_room(root: &Path, membership: &str) -> Option<u64> {
    let (controllers, group) = membership.split_once(':')?.1.split_once(':')?;
    let layout = match controllers {
        "" => VERSION_2,
        _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
        _ => return None,
    };
    let room = |group: &Path| {
        let read = |file, label| field(&root.join(layout.mount).join(group).join(file), label);
        let limit = layout.limits.iter().filter_map(|&(file, label)| read(file, label)).min()?;
        let cache = layout.caches.iter().filter_map(|label| read("memory.stat", label)).sum();
        Some(limit.saturating_sub(read(layout.usage, "").unwrap_or(0).saturating_sub(cache)))
    };
    Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
}

/// The number after `label` on the first line of `file` that starts with it.
fn field(file: &Path, label: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use std::fs;

    fn available(name: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = std::env::temp_dir().join(format!("multisieve-{name}-{}", std::process::id()));
        for (path, text) in files {
            fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
            fs::write(root.join(path), text).unwrap();
        }
        let available = super::available_under(&root, 600 * 1024);
        fs::remove_dir_all(root).unwrap();
        available
    }

    const MEMINFO: (&str, &str) = ("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:  800 kB\n");

    #[test]
    fn without_a_control_group_the_system_decides() {
        assert_eq!(available("plain", &[MEMINFO]), Some(800 * 1024));
        assert_eq!(available("silent", &[("proc/other", "")]), None);
    }

    #[test]
    fn a_limit_on_a_parent_group_counts() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.max", "5000\n"),
            ("sys/fs/cgroup/job/memory.current", "3000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon 7\ninactive_file 1000\n"),
        ];
        assert_eq!(available("v2", &files), Some(3000));
    }

    #[test]
    fn a_container_sees_its_version_1_group_at_the_mount_point() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "4096\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "96\n"),
        ];
        assert_eq!(available("v1", &files), Some(4000));
    }

    #[test]
    fn a_limit_that_only_slows_counts() {
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "0::/job\n"),
            ("sys/fs/cgroup/job/memory.max", "max\n"),
            ("sys/fs/cgroup/job/memory.high", "5000\n"),
        ];
        assert_eq!(available("high", &files), Some(5000));
    }

    #[test]
    fn an_inherited_version_1_limit_counts() {
        let stat = "hierarchical_memory_limit 9000\ntotal_active_file 300\n";
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "4:memory:/pod/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n"),
            ("sys/fs/cgroup/memory/memory.stat", stat),
        ];
        assert_eq!(available("inherited", &files), Some(8300));
    }

    #[test]
    fn a_group_that_is_full_of_cache_is_nearly_empty() {
        let stat = "anon 50\ninactive_file 40\nactive_file 3900\nslab_reclaimable 6\n";
        let files = [
            MEMINFO,
            ("proc/self/cgroup", "0::/\n"),
            ("sys/fs/cgroup/memory.max", "4096\n"),
            ("sys/fs/cgroup/memory.current", "3996\n"),
            ("sys/fs/cgroup/memory.stat", stat),
        ];
        assert_eq!(available("cache", &files), Some(4046));
    }

    #[test]
    fn only_what_we_have_claimed_and_not_touched_is_not_free() {
        let with = |status| available("granted", &[MEMINFO, ("proc/self/status", status)]);
        assert_eq!(with("RssAnon: 50 kB\nVmData: 550 kB\n"), Some(300 * 1024));
        assert_eq!(with("RssAnon: 650 kB\nVmData: 650 kB\n"), Some(800 * 1024));
        // Large stacks, or mappings that an allocator has kept.
        assert_eq!(with("RssAnon: 50 kB\nVmData: 9000 kB\n"), Some(200 * 1024));
    }
}
