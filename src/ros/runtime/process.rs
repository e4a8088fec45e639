//! The life of the process: its arguments, rcl's start, signals and panics.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, anyhow};
use tokio::signal::unix::{SignalKind, signal};

/// After a signal, the process ends by then even if the node is stuck.
const STOP_TIMEOUT: Duration = Duration::from_millis(900);

pub(super) fn arguments() -> anyhow::Result<Vec<String>> {
    let arguments = std::env::args_os().skip(1).map(|argument| argument.into_string());
    arguments.collect::<Result<_, _>>().map_err(|bad| anyhow!("argument {bad:?} is not UTF-8"))
}

pub(super) fn print(text: &str) {
    // A reader such as `head` may leave early.
    let _ = writeln!(std::io::stdout(), "{}", text.trim_end());
}

pub(super) fn create_node(name: &str) -> anyhow::Result<r2r::Node> {
    let context = create_context().context("ROS cannot start")?;
    r2r::Node::create(context, name, "")
        .context("ROS cannot make the node; check its name, ROS_DOMAIN_ID and the DDS profile")
}

/// On a bad argument, rcl prints several lines and r2r panics with the last of them.
fn create_context() -> anyhow::Result<r2r::Context> {
    let stderr = rustix::io::dup(std::io::stderr())?;
    rustix::stdio::dup2_stderr(std::fs::File::options().write(true).open("/dev/null")?)?;
    let outcome = std::panic::catch_unwind(r2r::Context::create);
    rustix::stdio::dup2_stderr(stderr)?;
    match outcome {
        Ok(context) => context.context("check that ROS_LOG_DIR, or else ~/.ros, can be written"),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map_or("", String::as_str);
            // What follows is a place in rcl's source.
            let cause = cause.split(", at ").next().unwrap_or(cause).trim();
            let limits =
                "; ROS needs parameters in UTF-8, with no alias, empty value or mixed list";
            Err(anyhow!("{cause}{}", if cause.contains("parse param") { limits } else { "" }))
        }
    }
}

/// A node that lost a thread must not go on looking alive. Aborting runs no destructor that could
/// wait for that thread.
pub(super) fn abort_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
}

/// SIGINT or SIGTERM.
pub(super) struct StopSignal(Arc<AtomicBool>);

impl StopSignal {
    pub fn listen() -> std::io::Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
        let (mut interrupt, mut terminate) = {
            let _inside = runtime.enter();
            (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
        };
        let has_come = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&has_come);
        std::thread::Builder::new().name("signals".into()).spawn(move || {
            runtime.block_on(async {
                tokio::select! {
                    _ = interrupt.recv() => {}
                    _ = terminate.recv() => {}
                }
            });
            flag.store(true, Ordering::Relaxed);
            std::thread::sleep(STOP_TIMEOUT);
            // Unlike `exit`, this waits for nothing that the stuck thread may hold.
            let _ = rustix::process::kill_process(
                rustix::process::getpid(),
                rustix::process::Signal::KILL,
            );
        })?;
        Ok(Self(has_come))
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    #[test]
    fn a_panic_on_any_thread_ends_the_process() {
        const CHILD: &str = "PLATOON_TEST_PANIC";
        if std::env::var_os(CHILD).is_some() {
            super::abort_on_panic();
            let _ = std::thread::spawn(|| panic!("planted")).join();
            return;
        }
        let folder = tempfile::tempdir().unwrap();
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["--nocapture", "a_panic_on_any_thread_ends_the_process"])
            .env(CHILD, "1")
            .current_dir(&folder)
            .output()
            .unwrap();
        assert_eq!(child.status.signal(), Some(rustix::process::Signal::ABORT.as_raw()));
        assert!(String::from_utf8_lossy(&child.stderr).contains("planted"));
    }
}
