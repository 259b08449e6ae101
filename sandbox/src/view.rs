//! Which parts of the host's file system programs may see.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// Where the host keeps its toolchains.
const SYSTEM: [&str; 9] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/libx32",
    "/var/lib/ghc",
    "/var/lib/gems",
];

/// The beginnings of the names in /etc that toolchains read. The rest may hold secrets.
const ETC: [&str; 13] = [
    "alternatives",
    "crypto-policies",
    "dmd.conf",
    "fpc",
    "ghc",
    "java",
    "ld.so.",
    "ldc2.conf",
    "mono",
    "perl",
    "php",
    "python",
    "ruby",
];

/// The folders that each sandbox has of its own.
const PRIVATE: [&str; 4] = ["/dev", "/proc", "/program", "/tmp"];

/// What a pinned root file system does not pass on, beyond [`PRIVATE`].
const NOT_TOOLCHAINS: [&str; 4] = ["/home", "/root", "/run", "/sys"];

/// An organiser's choices about what programs see.
#[derive(Clone, Debug, Default)]
pub struct View {
    /// Shown instead of the host's own toolchains.
    pub root_fs: Option<PathBuf>,
    /// Shown as well. The `bin` folder of each joins the front of `PATH`.
    pub read_only: Vec<ReadOnly>,
    /// Never shown, even where they lie inside something that is.
    pub hidden: Vec<PathBuf>,
}

/// A path of the host, and where programs find it: `PATH` or `PATH:INSIDE`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadOnly {
    pub host: PathBuf,
    pub inside: PathBuf,
}

impl FromStr for ReadOnly {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (host, inside) = text.rsplit_once(":/").map_or((text, None), |(a, b)| (a, Some(b)));
        let inside = match inside {
            Some(inside) => Path::new("/").join(inside),
            None => std::path::absolute(host).map_err(|error| error.to_string())?,
        };
        let climbs = inside.components().any(|part| part == Component::ParentDir);
        if climbs || inside.parent().is_none() || PRIVATE.iter().any(|p| inside.starts_with(p)) {
            return Err(format!(
                "programs cannot be shown anything at {}; choose a place, as in {host}:/opt/tools",
                inside.display()
            ));
        }
        Ok(Self { host: host.into(), inside })
    }
}

/// A root file system, as the launcher is to assemble it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Root {
    pub(crate) binds: Vec<ReadOnly>,
    /// Symbolic links: where, and to what.
    pub(crate) links: Vec<(PathBuf, PathBuf)>,
    /// Paths inside to cover up.
    pub(crate) masks: Vec<PathBuf>,
    /// The value of `PATH`.
    pub(crate) search_path: String,
}

impl View {
    /// The root for entrants' programs.
    pub(crate) fn root(&self) -> Result<Root, Error> {
        let mut root = Root::default();
        let mut added = self.read_only.clone();
        if let Some(root_fs) = &self.root_fs {
            root.add_tree(&resolve(root_fs)?)?;
        } else {
            root.add_host()?;
            let is_free = |rust: &ReadOnly| {
                self.read_only.iter().all(|given| !rust.inside.starts_with(&given.inside))
            };
            added.extend(rustup_toolchain().filter(is_free));
        }
        for ReadOnly { host, inside } in added {
            let host = resolve(&host)?;
            if host.join("bin").is_dir() {
                root.search_path += &format!("{}:", inside.join("bin").display());
            }
            root.binds.push(ReadOnly { host, inside });
        }
        root.search_path += "/usr/local/bin:/usr/bin:/bin";
        for hidden in self.hidden.iter().filter_map(|path| path.canonicalize().ok()) {
            let within = |bind: &ReadOnly| {
                Some(bind.inside.join(hidden.strip_prefix(&bind.host).ok()?).components().collect())
            };
            root.masks.extend(root.binds.iter().filter_map(within).collect::<Vec<PathBuf>>());
        }
        Ok(root)
    }

    /// The root for this executable, which needs the host's own libraries whatever is pinned.
    pub(crate) fn own_root(&self) -> Result<Option<Root>, Error> {
        let host = || View { hidden: self.hidden.clone(), ..View::default() }.root();
        self.root_fs.as_ref().map(|_| host()).transpose()
    }
}

impl Root {
    fn add_host(&mut self) -> Result<(), Error> {
        let wanted = |path: &PathBuf| {
            let name = path.file_name().and_then(|name| name.to_str());
            name.is_some_and(|name| ETC.iter().any(|start| name.starts_with(start)))
        };
        let etc = children(Path::new("/etc")).unwrap_or_default().into_iter().filter(wanted);
        for path in SYSTEM.iter().map(PathBuf::from).chain(etc).filter(|path| path.exists()) {
            self.add(&path, path.clone())?;
        }
        Ok(())
    }

    fn add_tree(&mut self, tree: &Path) -> Result<(), Error> {
        if fs::symlink_metadata(tree.join("bin/sh")).is_err() {
            let cause = "it has no bin/sh, so it is not a root file system".into();
            return Err(Error::View { path: tree.into(), cause });
        }
        for path in children(tree)? {
            let inside = Path::new("/").join(path.file_name().unwrap_or_default());
            let own = PRIVATE.iter().chain(&NOT_TOOLCHAINS).any(|name| inside == Path::new(name));
            // Leaving out an empty /opt or /mnt keeps it free for added paths.
            let empty = !path.is_symlink() && children(&path).is_ok_and(|found| found.is_empty());
            if !own && !empty {
                self.add(&path, inside)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, host: &Path, inside: PathBuf) -> Result<(), Error> {
        match fs::read_link(host) {
            Ok(target) => self.links.push((inside, target)),
            Err(_) => self.binds.push(ReadOnly { host: resolve(host)?, inside }),
        }
        Ok(())
    }
}

fn resolve(path: &Path) -> Result<PathBuf, Error> {
    path.canonicalize().map_err(|cause| Error::View { path: path.into(), cause: cause.to_string() })
}

fn children(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let paths = fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    paths.map_err(|cause| Error::View { path: folder.into(), cause: cause.to_string() })
}

/// Rust is the one common toolchain that lives in a home folder.
fn rustup_toolchain() -> Option<ReadOnly> {
    let home = std::env::var_os("RUSTUP_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(std::env::home_dir()?.join(".rustup")))?;
    let settings = fs::read_to_string(home.join("settings.toml")).ok()?;
    let line = settings.lines().find(|line| line.starts_with("default_toolchain"))?;
    let host = home.join("toolchains").join(line.split('"').nth(1)?);
    host.is_dir().then(|| ReadOnly { host, inside: "/opt/rust".into() })
}
