//! The memory limit of this process's control group, which Slurm, systemd and containers set on Linux.
//!
//! `/proc/self/cgroup` names the process's group, and `/proc/self/mountinfo` says where the groups are found as
//! folders. A limit binds all the groups below it, and is often set some levels up, on the job or the user.

use std::path::{Component, Path, PathBuf};

/// The two designs of control groups. A system may use both at once.
#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// A place where a tree of groups shows as folders.
struct Mount {
    /// The group at the top. A container is shown only its own part of the tree.
    top: PathBuf,
    folder: PathBuf,
}

/// The least limit, in bytes, of this process's group and those above it. `root` is `/`, except in tests.
pub(super) fn memory_limit(root: &Path) -> Option<f64> {
    let memberships = read(&root.join("proc/self/cgroup"))?;
    let mounts = read(&root.join("proc/self/mountinfo"))?;
    let mut limits = Vec::new();
    for version in [Version::One, Version::Two] {
        let Some(group) = memberships.lines().find_map(|line| version.group(line)) else { continue };
        for mount in mounts.lines().filter_map(|line| version.mount(line)) {
            for ancestor in mount.path_to(group).ancestors() {
                let file = root.join(&mount.folder).join(ancestor).join(version.limit_file());
                // A group with no limit has no such file, or the word "max" in it.
                limits.extend(read(&file).and_then(|text| text.trim().parse::<u64>().ok()));
            }
        }
    }
    limits.into_iter().min().map(|bytes| bytes as f64)
}

impl Version {
    fn limit_file(self) -> &'static str {
        match self {
            Self::One => "memory.limit_in_bytes",
            Self::Two => "memory.max",
        }
    }

    /// The group in a line such as `4:memory:/slurm/job_7` or `0::/user.slice`, if it is this version's.
    fn group(self, line: &str) -> Option<&Path> {
        let (_number, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        let governs_memory = match self {
            Self::One => lists_memory(controllers),
            Self::Two => controllers.is_empty(),
        };
        governs_memory.then_some(Path::new(group))
    }

    /// The mount in a line such as `36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`, if it is this
    /// version's.
    fn mount(self, line: &str) -> Option<Mount> {
        let (place, system) = line.split_once(" - ")?;
        let (place, system): (Vec<_>, Vec<_>) = (place.split(' ').collect(), system.split(' ').collect());
        let ([_, _, _, top, folder, ..], [kind, _source, options, ..]) = (&place[..], &system[..]) else {
            return None;
        };
        let governs_memory = match self {
            Self::One => *kind == "cgroup" && lists_memory(options),
            Self::Two => *kind == "cgroup2",
        };
        governs_memory.then(|| Mount { top: unescape(top), folder: unescape(folder.trim_start_matches('/')) })
    }
}

impl Mount {
    /// The way from this mount's folder down to the group. For a group that it does not show, the top must serve.
    fn path_to<'a>(&self, group: &'a Path) -> &'a Path {
        match group.strip_prefix(&self.top) {
            Ok(path) if !path.components().any(|part| part == Component::ParentDir) => path,
            _ => Path::new(""),
        }
    }
}

fn lists_memory(names: &str) -> bool {
    names.split(',').any(|name| name == "memory")
}

/// The kernel writes these characters of a mount's paths in octal. systemd puts backslashes in its groups' names.
fn unescape(path: &str) -> PathBuf {
    path.replace(r"\040", " ").replace(r"\011", "\t").replace(r"\012", "\n").replace(r"\134", r"\").into()
}

/// The name of some other mount need not be UTF-8.
fn read(file: &Path) -> Option<String> {
    std::fs::read(file).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::memory_limit;

    const UNIFIED: &str = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n\
        30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";
    const HYBRID: &str = "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
        36 32 0:33 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n\
        42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n";

    /// The limit on a made-up system, whose `files` are under `/sys/fs/cgroup`.
    fn limit(memberships: &str, mounts: &str, files: &[(&str, &str)]) -> Option<f64> {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{text}\n")).unwrap();
        };
        write("proc/self/cgroup", memberships);
        write("proc/self/mountinfo", mounts);
        for (path, text) in files {
            write(&format!("sys/fs/cgroup/{path}"), text);
        }
        memory_limit(root.path())
    }

    #[test]
    fn a_service_has_its_own_limit_and_not_its_neighbours() {
        let files = [("system.slice/a:b.service/memory.max", "500"), ("system.slice/other.service/memory.max", "7")];
        assert_eq!(limit("0::/system.slice/a:b.service", UNIFIED, &files), Some(500.0));
    }

    #[test]
    fn the_least_limit_of_any_ancestor_binds() {
        let files = [("job/memory.max", "300"), ("job/step/memory.max", "900"), ("job/step/task/memory.max", "max")];
        assert_eq!(limit("0::/job/step/task", UNIFIED, &files), Some(300.0));
    }

    #[test]
    fn version_one_follows_the_memory_controller() {
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/job_7/memory.limit_in_bytes", "4000"),
            ("memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/other/memory.limit_in_bytes", "7"),
        ];
        assert_eq!(limit("5:cpu:/other\n4:memory:/slurm/job_7/step_0\n0::/other", HYBRID, &files), Some(4000.0));
    }

    #[test]
    fn a_container_sees_its_group_at_the_top_of_the_mount() {
        let mounts = r"36 32 0:33 /machine/a\134x2db /sys/fs/cgroup/my\040memory ro - cgroup cgroup rw,cpu,memory";
        let files = [("my memory/memory.limit_in_bytes", "800"), ("my memory/inner/memory.limit_in_bytes", "600")];
        assert_eq!(limit(r"4:cpu,memory:/machine/a\x2db", mounts, &files), Some(800.0));
        assert_eq!(limit(r"4:cpu,memory:/machine/a\x2db/inner", mounts, &files), Some(600.0));
        assert_eq!(limit("0::/", UNIFIED, &[("memory.max", "200")]), Some(200.0));
    }

    #[test]
    fn a_group_outside_the_mount_gets_the_limit_at_its_top() {
        assert_eq!(limit("0::/../away", UNIFIED, &[("memory.max", "200"), ("../away/memory.max", "7")]), Some(200.0));
    }

    #[test]
    fn missing_and_garbled_files_set_no_limit() {
        assert_eq!(limit("0::/job", UNIFIED, &[("job/memory.max", "max")]), None);
        assert_eq!(limit("0::/job", UNIFIED, &[("job/memory.max", "nan")]), None);
        assert_eq!(limit("0::/job", "1 2 - cgroup2", &[("job/memory.max", "5")]), None);
        assert_eq!(limit("job", UNIFIED, &[("job/memory.max", "5")]), None);
        assert_eq!(memory_limit(tempfile::tempdir().unwrap().path()), None);
    }
}
