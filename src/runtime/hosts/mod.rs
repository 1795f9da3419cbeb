//! Starting and connecting the processes of a cluster, and noticing when one is lost.
//!
//! Every pair of processes has two TCP connections. One is timely's and carries the data. The
//! other carries heartbeats and the reason for leaving, which therefore never wait behind data or
//! for a busy worker.
//!
//! [`layout`] checks the flags, and its `connect` meets the peers and compares settings with
//! them, and the connections that it returns end the run. Nothing here prints or exits: that is
//! left to [`Events`](connections::Events).

pub(crate) mod children;
pub(crate) mod connections;
pub(crate) mod data_stream;
pub(crate) mod handshake;
pub(crate) mod heartbeat;
pub(crate) mod host;
pub(crate) mod hostfile;
pub(crate) mod layout;
pub(crate) mod rendezvous;
pub(crate) mod scheduler;
pub(crate) mod secret;
pub(crate) mod socket;
pub(crate) mod terms;
pub(crate) mod wire;
