//! Counting the records that a dataflow sends to its arrangements, from timely's log.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use timely::logging::{TimelyEvent, TimelyEventBuilder};
use timely::worker::Worker;

/// The name of timely's own log.
const LOG: &str = "timely";

/// One worker's records on the way to some arrangements.
#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub arrangements: u64,
    pub received: u64,
    pub sent_to_others: u64,
}

/// What one worker logged of a dataflow without nested scopes.
#[derive(Default)]
pub(super) struct TrafficLog {
    /// The identifier and the address of each operator that arranges.
    arrangements: Vec<(usize, Vec<usize>)>,
    /// By the address of an operator, the channel to its first input.
    inputs: HashMap<Vec<usize>, usize>,
    by_channel: HashMap<usize, Traffic>,
}

impl TrafficLog {
    /// Logs the dataflow that `work` builds and runs.
    pub fn record(worker: &mut Worker, work: impl FnOnce(&mut Worker)) -> Self {
        let log = Rc::new(RefCell::new(Self::default()));
        if let Some(mut logs) = worker.log_register() {
            let log = log.clone();
            logs.insert::<TimelyEventBuilder, _>(LOG, move |_, events| {
                (events.iter().flatten()).for_each(|(_, event)| log.borrow_mut().note(event));
            });
        }
        work(worker);
        if let Some(mut logs) = worker.log_register() {
            logs.flush();
            logs.remove(LOG);
        }
        log.take()
    }

    fn note(&mut self, event: &TimelyEvent) {
        match event {
            TimelyEvent::Operates(operator) if operator.name.starts_with("Arrange") => {
                self.arrangements.push((operator.id, operator.addr.clone()));
            }
            TimelyEvent::Channels(channel) => {
                let address = [&channel.scope_addr[..], &[channel.target.0]].concat();
                self.inputs.entry(address).or_insert(channel.id);
            }
            TimelyEvent::Messages(message) => {
                let traffic = self.by_channel.entry(message.channel).or_default();
                if !message.is_send {
                    traffic.received += message.record_count as u64;
                } else if message.source != message.target {
                    traffic.sent_to_others += message.record_count as u64;
                }
            }
            _ => {}
        }
    }

    /// The traffic to the arrangements whose identifiers are among `operators`.
    pub fn to(&self, operators: Range<usize>) -> Traffic {
        let mut total = Traffic::default();
        for (_, address) in (self.arrangements.iter()).filter(|(id, _)| operators.contains(id)) {
            let channel = self.inputs.get(address);
            let traffic = channel.and_then(|channel| self.by_channel.get(channel));
            total.arrangements += 1;
            total.received += traffic.map_or(0, |traffic| traffic.received);
            total.sent_to_others += traffic.map_or(0, |traffic| traffic.sent_to_others);
        }
        total
    }
}
