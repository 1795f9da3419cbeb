//! The container that timely's channels carry between workers.
//!
//! Records are plain old data. Between threads their vector changes hands untouched; between
//! processes it is sent as the bytes it already is.

use std::any::Any;
use std::io::Write;

use bytemuck::Pod;
use timely::Accountable;
use timely::bytes::arc::Bytes;
use timely::communication::Push;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message};
use timely::progress::Stamp;

/// A vector of some plain record type.
trait Records: Any + Send {
    fn bytes(&self) -> &[u8];
}

impl<T: Pod + Send> Records for Vec<T> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }
}

/// Bytes still in timely's receive buffer.
struct Received(Bytes);

impl Records for Received {
    fn bytes(&self) -> &[u8] {
        &self.0
    }
}

/// What one worker sends to one other in one exchange.
#[derive(Default)]
pub(crate) struct Parcel {
    pub(super) from: usize,
    to: usize,
    /// Set if the contents are the error that made the sender give up.
    pub(super) failure: bool,
    contents: Option<Box<dyn Records>>,
}

/// Sender, failure flag and length, as three words.
const HEADER_BYTES: usize = 24;

impl Parcel {
    pub(super) fn new<T: Pod + Send>(from: usize, to: usize, records: Vec<T>) -> Self {
        Self {
            from,
            to,
            failure: false,
            contents: Some(Box::new(records)),
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.contents.as_ref().map_or(&[], |c| c.bytes())
    }

    /// The records, which must be of the type that was sent.
    pub(super) fn open<T: Pod + Send>(self) -> Vec<T> {
        let Some(contents) = self.contents else {
            return Vec::new();
        };
        let any: Box<dyn Any> = contents;
        match any.downcast::<Vec<T>>() {
            Ok(records) => *records,
            Err(any) => {
                let received = any.downcast::<Received>();
                bytemuck::pod_collect_to_vec(&received.expect("workers agree on the type").0)
            }
        }
    }
}

impl Accountable for Parcel {
    fn record_count(&self) -> i64 {
        i64::from(self.contents.is_some())
    }
}

impl ContainerBytes for Parcel {
    fn from_bytes(mut bytes: Bytes) -> Self {
        let header: [u64; 3] = bytemuck::pod_read_unaligned(&bytes.extract_to(HEADER_BYTES));
        Self {
            from: header[0] as usize,
            to: 0,
            failure: header[1] != 0,
            contents: Some(Box::new(Received(bytes.extract_to(header[2] as usize)))),
        }
    }

    fn length_in_bytes(&self) -> usize {
        HEADER_BYTES + self.bytes().len().next_multiple_of(8)
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        let body = self.bytes();
        let header = [self.from as u64, self.failure.into(), body.len() as u64];
        let padding = &[0u8; 8][..body.len().next_multiple_of(8) - body.len()];
        for part in [bytemuck::bytes_of(&header), body, padding] {
            writer.write_all(part).expect("timely reserved the room");
        }
    }
}

/// Hands each parcel, whole, to the worker that it is addressed to.
pub(super) struct ParcelDistributor;

impl ParcelDistributor {
    pub(super) fn pact() -> DistributorPact<fn(usize) -> ParcelDistributor> {
        DistributorPact(|_| ParcelDistributor)
    }
}

impl Distributor<Parcel> for ParcelDistributor {
    fn partition<T: Clone, P: Push<Message<T, Parcel>>>(
        &mut self,
        parcel: &mut Parcel,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let to = parcel.to;
        Message::push_at(parcel, stamp.clone(), &mut pushers[to]);
    }

    fn flush<T: Clone, P: Push<Message<T, Parcel>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}
