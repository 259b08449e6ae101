//! The system calls that programs may not make.
//!
//! A refusal is an error and never a kill: runtimes probe for features, and carry on without them.
//! The list names what is refused. Calls newer than the list are refused wholesale, so a new kernel
//! adds nothing unreviewed.
//!
//! The kernel compiles a filter each time it is installed. So the launcher takes on the long one,
//! which its sandboxes inherit, and each init adds a short one for the calls that setting up needs.

use std::collections::BTreeMap;
use std::os::fd::{FromRawFd, OwnedFd};

use libc::{BPF_ABS, BPF_JEQ, BPF_JGT, BPF_JMP, BPF_LD, BPF_RET, BPF_W, c_long};
use nix::errno::Errno;
use seccompiler::{
    BackendError, BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition,
    SeccompFilter, SeccompRule, sock_filter,
};

use super::networks::HeldCalls;
use crate::error::{Failure, Step};

#[cfg(target_arch = "x86_64")]
const AUDIT_ARCH: u32 = 0xC000_003E;
#[cfg(target_arch = "aarch64")]
const AUDIT_ARCH: u32 = 0xC000_00B7;

/// `futex_waitv`, of Linux 5.16. The x32 ABI's numbers lie far above it too.
const NEWEST_REVIEWED: u32 = 449;

/// Each with its error.
const REFUSED_AFTER_SETTING_UP: [(c_long, i32); 7] = [
    // Mounts and namespaces are the walls themselves.
    (libc::SYS_mount, libc::EPERM),
    (libc::SYS_umount2, libc::EPERM),
    (libc::SYS_pivot_root, libc::EPERM),
    (libc::SYS_unshare, libc::EPERM),
    (libc::SYS_setns, libc::EPERM),
    // Its arguments are out of a filter's sight; on ENOSYS callers use clone.
    (libc::SYS_clone3, libc::ENOSYS),
    // A seat keeps its core.
    (libc::SYS_sched_setaffinity, libc::EPERM),
];

const REFUSED: &[c_long] = &[
    // The other ways to mount, and round a mount.
    libc::SYS_chroot,
    libc::SYS_open_tree,
    libc::SYS_move_mount,
    libc::SYS_fsopen,
    libc::SYS_fsconfig,
    libc::SYS_fsmount,
    libc::SYS_fspick,
    libc::SYS_mount_setattr,
    libc::SYS_open_by_handle_at,
    // These reach into another process, such as init.
    libc::SYS_ptrace,
    libc::SYS_process_vm_readv,
    libc::SYS_process_vm_writev,
    libc::SYS_process_madvise,
    libc::SYS_pidfd_getfd,
    libc::SYS_kcmp,
    // Keyrings are shared by all seats, and outlive them.
    libc::SYS_add_key,
    libc::SYS_request_key,
    libc::SYS_keyctl,
    // A watch on a shared file would see a team-mate open it.
    libc::SYS_inotify_add_watch,
    libc::SYS_fanotify_init,
    // A seat keeps its rank; one that lowered itself would seem kept waiting.
    libc::SYS_sched_setattr,
    libc::SYS_setpriority,
    // Kernel threads would work for the program while it is frozen, and unseen by this filter.
    libc::SYS_io_uring_setup,
    libc::SYS_io_uring_enter,
    libc::SYS_io_uring_register,
    libc::SYS_io_setup,
    // Large parts of the kernel that no player needs, or that act on the whole host.
    libc::SYS_bpf,
    libc::SYS_perf_event_open,
    libc::SYS_userfaultfd,
    libc::SYS_syslog,
    libc::SYS_sync,
    libc::SYS_syncfs,
    libc::SYS_quotactl,
    libc::SYS_quotactl_fd,
    libc::SYS_memfd_secret,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_modify_ldt,
];

const INSTALL: &str = "install the seccomp filter";

type Rules = BTreeMap<c_long, Vec<SeccompRule>>;

pub(super) fn confine_launcher() -> Result<(), Failure> {
    let errno = |rules, errno: i32| -> Result<BpfProgram, BackendError> {
        let (action, arch) = (SeccompAction::Errno(errno as u32), std::env::consts::ARCH);
        SeccompFilter::new(rules, SeccompAction::Allow, action, arch.try_into()?)?.try_into()
    };
    let parts =
        || Ok::<_, BackendError>([errno(pretended()?, 0)?, errno(refused()?, libc::EPERM)?]);
    let filter = parts().step("compile the seccomp filter")?.into_iter().fold(gate(), chain);
    seccompiler::apply_filter(&filter).step(INSTALL)
}

/// Returns `None` where calls cannot be held up, because a container's runtime does that already.
pub(super) fn confine_init() -> Result<Option<HeldCalls>, Failure> {
    let filter = last_filter(libc::SECCOMP_RET_USER_NOTIF);
    let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr() as *mut _ };
    let (operation, flags) =
        (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER);
    // SAFETY: the kernel only reads `program` and the instructions, which have libc's layout.
    let listener =
        unsafe { libc::syscall(libc::SYS_seccomp, operation, flags, &raw const program) };
    match Errno::result(listener) {
        // SAFETY: seccomp has just returned this descriptor, so nothing else owns it.
        Ok(fd) => Ok(Some(HeldCalls(unsafe { OwnedFd::from_raw_fd(fd as i32) }))),
        Err(_) => {
            seccompiler::apply_filter(&last_filter(libc::SECCOMP_RET_ALLOW)).step(INSTALL)?;
            Ok(None)
        }
    }
}

/// The launcher's filter refuses the families other than Unix and IP, which outranks `on_ip_socket`.
fn last_filter(on_ip_socket: u32) -> BpfProgram {
    let mut filter = vec![load(std::mem::offset_of!(libc::seccomp_data, nr))];
    let skip_unless = |value: c_long, steps| instruction(BPF_JMP | BPF_JEQ, value as u32, 0, steps);
    for (call, errno) in REFUSED_AFTER_SETTING_UP {
        filter.extend([skip_unless(call, 1), answer(libc::SECCOMP_RET_ERRNO | errno as u32)]);
    }
    for call in [libc::SYS_socket, libc::SYS_socketpair] {
        filter.extend([
            skip_unless(call, 4),
            // The lower half of the first argument.
            load(std::mem::offset_of!(libc::seccomp_data, args)),
            skip_unless(libc::AF_UNIX.into(), 1),
            answer(libc::SECCOMP_RET_ALLOW),
            answer(on_ip_socket),
        ]);
    }
    // With a listener of its own, a program could let its sockets pass unseen.
    filter.extend([
        skip_unless(libc::SYS_seccomp, 3),
        load(std::mem::offset_of!(libc::seccomp_data, args) + size_of::<u64>()),
        instruction(BPF_JMP | libc::BPF_JSET, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER as u32, 0, 1),
        answer(libc::SECCOMP_RET_ERRNO | libc::EPERM as u32),
        answer(libc::SECCOMP_RET_ALLOW),
    ]);
    chain(gate(), filter)
}

fn refused() -> Result<Rules, BackendError> {
    let mut rules: Rules = REFUSED.iter().map(|&call| (call, Vec::new())).collect();
    let namespaces = [
        libc::CLONE_NEWUSER,
        libc::CLONE_NEWNS,
        libc::CLONE_NEWPID,
        libc::CLONE_NEWNET,
        libc::CLONE_NEWIPC,
        libc::CLONE_NEWUTS,
        libc::CLONE_NEWCGROUP,
    ];
    let has = |flag: i32| rule(&[(0, SeccompCmpOp::MaskedEq(flag as u64), flag)]);
    rules.insert(libc::SYS_clone, namespaces.into_iter().map(has).collect::<Result<_, _>>()?);
    // The network namespace confines these three families. It does not confine vsock.
    let families = [libc::AF_UNIX, libc::AF_INET, libc::AF_INET6];
    let other_family = rule(&families.map(|family| (0, SeccompCmpOp::Ne, family)))?;
    rules.insert(libc::SYS_socket, vec![other_family.clone()]);
    rules.insert(libc::SYS_socketpair, vec![other_family]);
    // Lowering init's limits would make it fail, which would pass for the host's fault.
    let of_another = vec![condition(&(0, SeccompCmpOp::Ne, 0))?, sets_a_limit()?];
    rules.insert(libc::SYS_prlimit64, vec![SeccompRule::new(of_another)?]);
    // Leases and directory notices on a shared file, like watches, would see a team-mate. A write
    // hint stays in a shared file's inode, even on a read-only mount.
    const F_SET_RW_HINT: i32 = 1036;
    rules.insert(libc::SYS_fcntl, commands(&[libc::F_SETLEASE, libc::F_NOTIFY, F_SET_RW_HINT])?);
    Ok(rules)
}

/// Calls that report success and do nothing, since real tools stop if they fail.
fn pretended() -> Result<Rules, BackendError> {
    // A lock on a shared read-only file would be a signal to a team-mate.
    let locks = [libc::F_SETLK, libc::F_SETLKW, libc::F_OFD_SETLK, libc::F_OFD_SETLKW];
    // Any other limit on core dumps would let a dump handler store one.
    let core = |index| (index, SeccompCmpOp::Eq, libc::RLIMIT_CORE as i32);
    Ok(Rules::from([
        (libc::SYS_flock, Vec::new()),
        // A seat keeps its rank, but Mono reports a refusal on standard output, among the replies.
        (libc::SYS_sched_setscheduler, Vec::new()),
        (libc::SYS_fcntl, commands(&locks)?),
        (libc::SYS_setrlimit, vec![rule(&[core(0)])?]),
        (libc::SYS_prlimit64, vec![SeccompRule::new(vec![condition(&core(1))?, sets_a_limit()?])?]),
    ]))
}

/// Whether a call of `prlimit64` has a new limit, or only reads the present one.
fn sets_a_limit() -> Result<SeccompCondition, BackendError> {
    SeccompCondition::new(2, SeccompCmpArgLen::Qword, SeccompCmpOp::Ne, 0)
}

fn commands(commands: &[i32]) -> Result<Vec<SeccompRule>, BackendError> {
    commands.iter().map(|&command| rule(&[(1, SeccompCmpOp::Eq, command)])).collect()
}

/// An argument's index, a comparison and a value.
type Condition = (u8, SeccompCmpOp, i32);

fn rule(all: &[Condition]) -> Result<SeccompRule, BackendError> {
    SeccompRule::new(all.iter().map(condition).collect::<Result<_, _>>()?)
}

/// Compares 32 bits, as the kernel ignores the upper half of these arguments.
fn condition((index, comparison, value): &Condition) -> Result<SeccompCondition, BackendError> {
    SeccompCondition::new(*index, SeccompCmpArgLen::Dword, comparison.clone(), *value as u64)
}

fn instruction(code: u32, k: u32, jt: u8, jf: u8) -> sock_filter {
    sock_filter { code: code as u16, jt, jf, k }
}

fn load(offset: usize) -> sock_filter {
    instruction(BPF_LD | BPF_W | BPF_ABS, offset as u32, 0, 0)
}

fn answer(action: u32) -> sock_filter {
    instruction(BPF_RET, action, 0, 0)
}

/// Answers ENOSYS to foreign ABIs and to unreviewed calls. `seccompiler` would kill for the one,
/// and cannot express the other.
fn gate() -> BpfProgram {
    vec![
        load(std::mem::offset_of!(libc::seccomp_data, arch)),
        instruction(BPF_JMP | BPF_JEQ, AUDIT_ARCH, 0, 2),
        load(std::mem::offset_of!(libc::seccomp_data, nr)),
        instruction(BPF_JMP | BPF_JGT, NEWEST_REVIEWED, 0, 1),
        answer(libc::SECCOMP_RET_ERRNO | libc::ENOSYS as u32),
        answer(libc::SECCOMP_RET_ALLOW),
    ]
}

/// One program that asks `second` about whatever `first` allows. Stacked filters would not do: the
/// kill in each would outrank the gate's error.
fn chain(mut first: BpfProgram, second: BpfProgram) -> BpfProgram {
    let allow = answer(libc::SECCOMP_RET_ALLOW);
    for (to_end, step) in (0..).zip(first.iter_mut().rev()) {
        if *step == allow {
            *step = instruction(BPF_JMP | libc::BPF_JA, to_end, 0, 0);
        }
    }
    first.extend(second);
    first
}
