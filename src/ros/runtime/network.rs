//! Two habits of Fast DDS that do not suit a radio.

use std::net::Ipv4Addr;
use std::os::unix::process::CommandExt;
use std::process::Command;

use super::health::Problem;

const TRANSPORTS: &str = "FASTDDS_BUILTIN_TRANSPORTS";
const NON_BLOCKING: &str = "DEFAULT?non_blocking=true";

/// Makes Fast DDS drop a datagram that it cannot send, unless the user has chosen its transports.
///
/// Datagrams for a peer that answers no ARP stay charged to the socket. Once that is full, a
/// publisher by default waits for seconds, and the node with it.
///
/// Only the environment can say this to Fast DDS, and ROS's libraries have started threads that
/// read it before `main`. So the process replaces itself, once, keeping its id.
pub(super) fn never_wait_to_send() {
    if std::env::var_os(TRANSPORTS).is_some() {
        return;
    }
    let mut arguments = std::env::args_os();
    let name = arguments.next().unwrap_or_default();
    let error = match std::env::current_exe() {
        Ok(path) => {
            Command::new(path).arg0(name).args(arguments).env(TRANSPORTS, NON_BLOCKING).exec()
        }
        Err(error) => error,
    };
    eprintln!("a dead radio may block this node ({error}); set {TRANSPORTS}='{NON_BLOCKING}'");
}

/// The addresses that the machine had when DDS started. Fast DDS never learns of others.
pub struct Interfaces(Vec<(String, Ipv4Addr)>);

impl Interfaces {
    /// Those that are up now.
    pub fn current() -> Self {
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
        let addresses = interfaces.filter(|it| it.is_oper_up()).filter_map(|it| match it.addr {
            if_addrs::IfAddr::V4(address) => Some((it.name, address.ip)),
            if_addrs::IfAddr::V6(_) => None,
        });
        Self(addresses.collect())
    }

    /// Names an address that has appeared since, as a likely cause of hearing nobody.
    pub fn latecomer(&self) -> Option<Problem> {
        let (name, address) = Self::current().0.into_iter().find(|it| !self.0.contains(it))?;
        let text = format!(
            "{name} came up as {address} after this node started, and Fast DDS does not notice; \
             if that is the radio, restart this vehicle's ROS nodes"
        );
        Some(Problem::warning("LATE_INTERFACE", text))
    }
}
