//! Makes sure that a file of rows reads back as it was meant. Where its first rows would lead a guess
//! astray, they get a comment above them that says how to read them.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::detect::layout::{Layout, Subject};
use crate::io::detect::pin;
use crate::io::format::Format;
use crate::io::formats::metis;
use crate::io::options::ReadOptions;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::spelled::{Spelled, SpelledEdge};
use crate::io::rows::stripe::Stripe;

/// Twice what a guess looks at. It is fixed, so that how the rows arrive cannot change the outcome.
const JUDGED: usize = 1 << 17;
/// The bytes of rows that are compared. All later ones are split by the same rules.
const COMPARED: u64 = 1 << 13;

/// The start of a file, held back until it can be judged.
pub(crate) struct Reread {
    path: PathBuf,
    /// What its reader is expected to say.
    options: ReadOptions,
    pin: String,
    /// Its lines, if they are known.
    lines: u64,
    pub text: Vec<u8>,
}

impl Reread {
    /// For a file of this `shape` with so many `rows`.
    pub fn new(path: Option<&Path>, options: &ReadOptions, shape: &Shape, rows: u64) -> Self {
        let usual = match shape.format {
            Format::Csv => "out.csv",
            Format::Tsv => "out.tsv",
            _ => "out.txt",
        };
        Self {
            path: path.unwrap_or(Path::new(usual)).to_owned(),
            options: options.clone(),
            pin: pin::line(shape),
            lines: rows + u64::from(shape.has_header),
            text: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.text.len() >= JUDGED
    }

    /// The comment that the file needs, if any.
    pub fn pin(&self) -> Option<&str> {
        let meant = self
            .rows(&pin::applied(self.pin.as_bytes(), &self.options))
            .ok()??;
        (self.rows(&self.options).ok().flatten() != Some(meant)).then_some(&self.pin)
    }

    /// The first edges, unless the file would be taken for another format.
    fn rows(&self, options: &ReadOptions) -> Result<Option<Vec<SpelledEdge>>> {
        let mut content =
            Content::from_bytes("", self.text[..self.text.len().min(JUDGED)].to_vec());
        content.path.clone_from(&self.path);
        let subject = Subject {
            content: &content,
            partition: &Vec::new(),
            rows: self.is_full().then_some(self.lines),
            is_metis: &|| {
                let text = str::from_utf8(&self.text);
                text.is_ok_and(|text| metis::read(&content, text, options).is_ok())
            },
        };
        let Layout::Rows(rows, start) = subject.layout(options, &mut Vec::new())? else {
            return Ok(None);
        };
        let (file, mut edges) = (
            LineFile::new(content, start, rows.1),
            Spelled::up_to(usize::MAX),
        );
        let mut stripe = Stripe {
            range: file.body.start..file.body.end.min(COMPARED.max(file.body.start)),
            ..Stripe::default()
        };
        // The last row may be cut short, under either reading.
        let _ = file.scan(
            &mut stripe,
            &mut Default::default(),
            &mut edges,
            &mut Default::default(),
        );
        Ok(Some(edges.edges))
    }
}
