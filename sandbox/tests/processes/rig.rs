//! Starts programs for the tests, and talks to them.

use std::fs::{self, File, Permissions};
use std::io::{self, PipeReader, Read, Seek, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, ppoll};
use shiai_sandbox::{
    Command, Core, Cores, Exit, Host, Launcher, Limits, Purpose, ReadOnly, Sandbox, Spec, View,
};
use tempfile::TempDir;

use crate::probe::{self, Ask};

pub const MIB: u64 = 1 << 20;

/// A tournament's defaults.
pub const LIMITS: Limits = Limits { memory: 1024 * MIB, processes: 128, disk: 256 * MIB };

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(45);

pub fn isolated(view: &View) -> Host {
    Host::isolated(view).unwrap_or_else(|error| panic!("these tests need isolation: {error}"))
}

/// A launcher, with the core and limits that it gives to programs.
pub struct Rig {
    pub launcher: Launcher,
    pub core: usize,
    pub limits: Limits,
}

impl Rig {
    pub fn new() -> Self {
        Self::showing(&View::default())
    }

    pub fn showing(view: &View) -> Self {
        Self::on(&isolated(view))
    }

    pub fn control() -> Self {
        Self::on(&Host::unprotected())
    }

    fn on(host: &Host) -> Self {
        let core = nix::sched::sched_getcpu().unwrap();
        Self { launcher: host.launcher().unwrap(), core, limits: LIMITS }
    }

    pub fn spec(&self, command: Command, files: Option<File>, purpose: Purpose) -> Spec {
        Spec { command, files, env: Vec::new(), limits: self.limits, core: self.core, purpose }
    }

    pub fn start(&mut self, command: Command, files: Option<File>, purpose: Purpose) -> Program {
        let mut sandbox = self.launcher.spawn(self.spec(command, files, purpose)).unwrap();
        sandbox.resume().unwrap();
        Program(sandbox)
    }

    pub fn probe(&mut self) -> Program {
        self.probe_for(Purpose::Seat)
    }

    pub fn probe_for(&mut self, purpose: Purpose) -> Program {
        self.start(probe_command(), None, purpose)
    }

    pub fn script(&mut self, text: &str, purpose: Purpose) -> Program {
        self.start(Command::Script("run.sh".into()), Some(archive(&[("run.sh", text)])), purpose)
    }
}

pub fn probe_command() -> Command {
    Command::Own(vec![probe::ROLE.into()])
}

/// For a test that keeps a core busy, and would disturb a game on it. A rig made later uses it.
pub fn take_core() -> Core {
    Cores::detect().unwrap().take(0, || false).unwrap().unwrap()
}

pub struct Program(pub Sandbox);

impl Program {
    pub fn say(&mut self, line: &str) {
        self.0.stdin.as_mut().unwrap().write_all(format!("{line}\n").as_bytes()).unwrap();
    }

    pub fn hear(&mut self) -> String {
        read_line(&mut self.0.stdout)
            .unwrap_or_else(|| panic!("it ended: {}", drain(&mut self.0.stderr)))
    }

    /// Asks, and does not wait for the answer.
    pub fn tell(&mut self, ask: &Ask) {
        self.say(&serde_json::to_string(ask).unwrap());
    }

    pub fn ask(&mut self, ask: &Ask) -> Result<String, Errno> {
        self.tell(ask);
        serde_json::from_str::<Result<_, _>>(&self.hear()).unwrap().map_err(Errno::from_raw)
    }

    #[track_caller]
    pub fn must(&mut self, ask: &Ask) -> String {
        self.ask(ask).unwrap_or_else(|errno| panic!("{ask:?}: {errno}"))
    }

    pub fn read(&mut self, path: impl AsRef<Path>) -> Result<String, Errno> {
        self.ask(&Ask::Read(path.as_ref().into()))
    }

    pub fn list(&mut self, path: impl AsRef<Path>) -> Result<String, Errno> {
        self.ask(&Ask::List(path.as_ref().into()))
    }

    pub fn call(&mut self, number: i64, arguments: &[i64]) -> Result<i64, Errno> {
        self.ask(&Ask::Call(number, arguments.into())).map(|result| result.parse().unwrap())
    }

    /// A field of its `/proc/self/status`.
    pub fn status(&mut self, field: &str) -> String {
        let status = self.read("/proc/self/status").unwrap();
        let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'));
        value.unwrap().trim().into()
    }

    pub fn exit(&mut self) -> Exit {
        self.0.exit(PATIENCE).unwrap().expect("the program goes on")
    }
}

/// The next line, or `None` at the end of the stream.
pub fn read_line(stream: &mut (impl Read + AsFd)) -> Option<String> {
    let (mut line, mut byte) = (Vec::new(), [0]);
    loop {
        let mut fds = [PollFd::new(stream.as_fd(), PollFlags::POLLIN)];
        assert_eq!(ppoll(&mut fds, Some(PATIENCE.into()), None), Ok(1), "no line came");
        match (stream.read(&mut byte).unwrap(), byte) {
            (0, _) => return None,
            (_, [b'\n']) => return Some(String::from_utf8(line).unwrap()),
            _ => line.extend(byte),
        }
    }
}

/// What the pipe holds now.
pub fn drain(pipe: &mut PipeReader) -> String {
    let mut bytes = Vec::new();
    if let Err(error) = pipe.read_to_end(&mut bytes) {
        assert_eq!(error.kind(), io::ErrorKind::WouldBlock);
    }
    String::from_utf8_lossy(&bytes).into()
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn archive(files: &[(&str, &str)]) -> File {
    let mut archive = tar::Builder::new(tempfile::tempfile().unwrap());
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        header.set_mode(0o755);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    let mut file = archive.into_inner().unwrap();
    file.rewind().unwrap();
    file
}

/// A folder whose files hold their own names, with modes that protect none of them.
pub fn open_folder(files: &[&str]) -> TempDir {
    // Not in /tmp, where a program's own /tmp would hide it whatever the view.
    let folder = tempfile::tempdir_in("/var/tmp").unwrap();
    for name in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, name).unwrap();
    }
    open_up(folder.path());
    folder
}

pub fn open_up(path: &Path) {
    fs::set_permissions(path, Permissions::from_mode(0o777)).unwrap();
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|entry| open_up(&entry.unwrap().path()));
    }
}

/// A view that adds `folder` as `/opt/shown`.
pub fn view_of(folder: &Path) -> View {
    let shown: ReadOnly = format!("{}:/opt/shown", folder.display()).parse().unwrap();
    View { read_only: vec![shown], ..View::default() }
}
