//! The vertices of a saved oracle, as text that the library, the command and Python all understand.

use serde::{Deserialize, Serialize};

use crate::graph::labels::label::Label;
use crate::runtime::memory;

/// What the text of each vertex stands for. Saved files hold the numbers of these variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum VertexKind {
    /// A whole number, in decimal digits after any minus sign.
    Integer,
    /// The text itself.
    Name,
    /// Any other value, as JSON.
    Json,
}

/// The text of each vertex, in the order of their ids.
#[derive(Debug, Serialize, Deserialize)]
pub struct VertexList {
    kind: VertexKind,
    text: Vec<u8>,
    /// Where each vertex's text begins, and where the last one ends.
    starts: Vec<usize>,
}

/// Whether some text is a whole number, written the one plain way.
pub(crate) fn is_integer(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    matches!(Label::parse(digits), Label::Number(_)) && text != b"-0"
}

impl VertexList {
    /// Of the vertices with these `texts`.
    pub fn new(kind: VertexKind, texts: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let (mut text, mut starts) = (Vec::new(), vec![0]);
        for vertex in texts {
            memory::extend(&mut text, vertex.as_ref().iter().copied());
            memory::push(&mut starts, text.len());
        }
        Self { kind, text, starts }
    }

    /// Of vertices as a file names them: integers if all are, and otherwise names.
    pub(crate) fn of_labels<'a>(labels: impl Iterator<Item = Label<'a>>) -> Self {
        let text = |label: Label<'_>| match label {
            Label::Number(number) => number.to_string().into_bytes(),
            Label::Name(name) => name.to_vec(),
        };
        let mut list = Self::new(VertexKind::Name, labels.map(text));
        if (0..list.len()).all(|id| is_integer(list.text(id))) {
            list.kind = VertexKind::Integer;
        }
        list
    }

    /// What the texts stand for.
    pub fn kind(&self) -> VertexKind {
        self.kind
    }

    /// Each vertex's text. That of a file which is not UTF-8 is decoded as the file would be.
    pub fn texts(&self) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
        (0..self.len()).map(|id| crate::io::bytes::encoding::decode(self.text(id)))
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn text(&self, id: usize) -> &[u8] {
        &self.text[self.starts[id]..self.starts[id + 1]]
    }

    /// Whether each vertex has a text. A list from a file may be anything.
    pub(super) fn is_well_formed(&self) -> bool {
        self.starts.is_sorted()
            && self.starts.last() == Some(&self.text.len())
            && u32::try_from(self.starts.len()).is_ok()
    }
}
