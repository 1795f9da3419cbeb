//! The names of the changing graph's vertices.
//!
//! In a file `7.0` is 7 if all ids are whole numbers. A stream's later ids are not known, so here it
//! is 7 until the first word comes. Each vertex is then the name that it was written as.

use foldhash::HashMap;

use crate::graph::labels::label::{Label, OwnedLabel, is_integer, whole_spelling};
use crate::graph::labels::names::{Names, Naming};
use crate::graph::labels::vertex_keys::VertexKeys;

/// Whether `7.0` is 7.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Decimals {
    /// So far, but each vertex has been written one way only.
    Provisional,
    /// Some vertex may have been written both ways, which cannot be undone.
    Merged,
    /// The same, though a word has come since.
    MergedAmongWords,
    Apart,
}

pub(super) struct Vertices {
    keys: VertexKeys<OwnedLabel>,
    decimals: Decimals,
    /// The vertices that are whole numbers, and were first written as decimals.
    respelled: HashMap<u64, Box<[u8]>>,
    /// The keys that this batch has given out.
    pub new: Vec<u64>,
}

impl Vertices {
    pub fn new(decimals: Decimals) -> Self {
        Self {
            keys: VertexKeys::new(|name| Naming::first_key(name.label())),
            decimals,
            respelled: HashMap::default(),
            new: Vec::new(),
        }
    }

    /// The vertices of a file that have these `keys`.
    pub fn of(names: &Names, keys: impl Iterator<Item = u64>) -> Self {
        let mut vertices = Self::new(match names.naming().reads_decimals() {
            true if names.met_decimal() => Decimals::Merged,
            true => Decimals::Provisional,
            false => Decimals::Apart,
        });
        for key in keys {
            let label = names.known_label(key);
            if matches!(label, Label::Name(text) if !is_integer(text)) {
                vertices.decimals = Decimals::Apart;
            }
            vertices.keys.place(key, OwnedLabel::of(label));
        }
        vertices
    }

    pub fn decimals(&self) -> Decimals {
        self.decimals
    }

    /// The name that `text` stands for, and whether it is a decimal for that.
    fn read(&self, text: &[u8]) -> (OwnedLabel, bool) {
        match whole_spelling(text).filter(|_| self.decimals != Decimals::Apart) {
            Some(plain) => (OwnedLabel::of(Label::parse(&plain)), true),
            None => (OwnedLabel::of(Label::parse(text)), false),
        }
    }

    pub fn find(&self, text: &[u8]) -> Option<u64> {
        self.keys.find(&self.read(text).0)
    }

    /// The keys of a row's ends, which are entered if they are new.
    pub fn enter(&mut self, ends: [&[u8]; 2]) -> [u64; 2] {
        let is_word = |text: &&[u8]| !is_integer(text) && whole_spelling(text).is_none();
        match self.decimals {
            Decimals::Provisional if ends.iter().any(is_word) => self.set_decimals_apart(),
            Decimals::Merged if ends.iter().any(is_word) => {
                self.decimals = Decimals::MergedAmongWords;
            }
            _ => {}
        }
        ends.map(|text| {
            let (name, is_decimal) = self.read(text);
            let Some(key) = self.keys.find(&name) else {
                let key = self.keys.enter(&name);
                self.respelled
                    .extend(is_decimal.then(|| (key, text.into())));
                self.new.push(key);
                return key;
            };
            let first = self.respelled.get(&key).map(|text| &text[..]);
            if self.decimals == Decimals::Provisional && first != is_decimal.then_some(text) {
                self.decimals = Decimals::Merged;
            }
            key
        })
    }

    fn set_decimals_apart(&mut self) {
        self.decimals = Decimals::Apart;
        for (key, text) in std::mem::take(&mut self.respelled) {
            self.keys.forget(key);
            self.keys.place(key, OwnedLabel::Name(text));
        }
    }

    /// Enters a vertex under the key that it had in an earlier run.
    pub fn restore(&mut self, key: u64, text: &[u8]) {
        let (name, is_decimal) = self.read(text);
        self.keys.place(key, name);
        self.respelled
            .extend(is_decimal.then(|| (key, text.into())));
    }

    pub fn forget(&mut self, key: u64) {
        self.keys.forget(key);
        self.respelled.remove(&key);
    }

    /// The label that a build would know a vertex by: 7, if `7.0` is 7.
    pub fn canonical(&self, key: u64) -> OwnedLabel {
        self.keys.get(key).clone()
    }

    /// A vertex as it was first written.
    pub fn label(&self, key: u64) -> Label<'_> {
        match self.respelled.get(&key) {
            Some(text) => Label::Name(text),
            None => self.keys.get(key).label(),
        }
    }

    pub fn text(&self, key: u64) -> Vec<u8> {
        match self.label(key) {
            Label::Number(number) => itoa::Buffer::new().format(number).into(),
            Label::Name(text) => text.to_vec(),
        }
    }

    pub fn keys(&self) -> impl ExactSizeIterator<Item = u64> {
        self.keys.keys()
    }
}
