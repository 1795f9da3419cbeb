//! What a file's header says, in a form that every worker can be sent.

use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::tally::Tally;
use crate::error::Error;
use crate::graph::edge::Direction;
use crate::io::format::Format;

/// The most vertices that a header may declare.
pub(crate) const MOST_VERTICES: u64 = u32::MAX as u64;

/// The most notices that further part files add to.
const MOST_NOTICES: usize = 10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub format: Format,
    /// The separator of a delimited file.
    pub separator: Option<u8>,
    /// A row above its edges names its columns, or is skipped.
    pub has_header: bool,
    pub columns: Columns,
    /// The key of the weights, in rows that end in dictionaries.
    pub entry: Option<String>,
    pub frame: Frame,
    /// The file has neither header nor rows, and so fits any other.
    pub blank: bool,
    /// The kept rows can be copied as they are, and need not be written anew.
    pub can_copy: bool,
    /// The stored types of the columns, which the parts of one graph must share.
    pub types: String,
    pub declared_rows: Option<u64>,
    /// The header may count each edge twice, though it is listed once.
    pub may_count_twice: bool,
    /// The number of rows that a mere comment gives.
    pub mentioned_rows: Option<u64>,
    /// The header declares the vertices from 1 to this.
    pub numbered: Option<u64>,
    /// It declares a vertex 0 as well, by a note that its numbers are one too high.
    pub has_zero: bool,
    /// The file says that its rows, or some of them, have a direction.
    pub is_directed: bool,
    /// It declares two vertices such as `1` and `1.0`, which a file of rows could not tell apart.
    pub twins: Option<[String; 2]>,
    /// It is a matrix with names that no edge list can hold.
    pub needs_quotes: bool,
    /// The memory that its attributes take as tables, with the empty cells, and the size of its text.
    pub table_bytes: (u64, u64),
    /// What was counted before its rows.
    pub tally: Tally,
    pub notices: Vec<String>,
}

impl Shape {
    pub fn new(format: Format, columns: Columns) -> Self {
        Self {
            format,
            separator: None,
            has_header: false,
            entry: None,
            columns,
            frame: Frame::default(),
            blank: false,
            can_copy: true,
            types: String::new(),
            declared_rows: None,
            may_count_twice: false,
            mentioned_rows: None,
            twins: None,
            needs_quotes: false,
            table_bytes: (0, 0),
            tally: Tally::default(),
            numbered: None,
            has_zero: false,
            is_directed: false,
            notices: Vec::new(),
        }
    }

    /// Takes in a further file of the same graph, or says how it differs.
    pub fn join(&mut self, other: &Self, direction: Direction) -> Result<(), String> {
        let [this, that] = [&*self, other].map(|shape| shape.columns.describe());
        if self.format != other.format {
            let [this, that] = [self.format, other.format].map(Format::title);
            return Err(format!("their formats differ ({this} and {that})"));
        } else if !self.format.is_divisible() {
            return Err(format!("a {} file is a whole graph", self.format.title()));
        } else if direction.is_directed()
            && self.format == Format::Konect
            && self.is_directed != other.is_directed
        {
            return Err("only one of them is directed".to_owned());
        } else if self.types != other.types {
            return Err("their columns differ in name or type".to_owned());
        } else if this != that {
            return Err(format!("one has {this}, and the other has {that}"));
        } else if self.columns != other.columns || self.separator != other.separator {
            return Err("their columns or separators differ".to_owned());
        }
        let declared = self.declared_rows.zip(other.declared_rows);
        self.declared_rows = declared.map(|(these, those)| these.saturating_add(those));
        self.mentioned_rows = None;
        self.tally += &other.tally;
        for notice in &other.notices {
            if self.notices.len() < MOST_NOTICES && !self.notices.contains(notice) {
                self.notices.push(notice.clone());
            }
        }
        self.numbered = self.numbered.max(other.numbered);
        Ok(())
    }

    /// Fails if the header promised another number of rows, or gives a notice if it may have.
    pub fn check_count(&self, name: &str, rows: u64) -> Result<Option<String>, Error> {
        match self.declared_rows {
            Some(declared) if self.may_count_twice && rows > 0 && declared == 2 * rows => {
                Ok(Some(format!(
                    "the header declares {declared} edges, and there are {rows}: it counts each twice, or half of the file is lost"
                )))
            }
            Some(declared) if declared != rows => Err(Error::input(format!(
                "{name}: the header declares {declared} edges, but there are {rows}{}",
                if rows < declared {
                    "; the file may be truncated"
                } else {
                    ""
                }
            ))),
            _ => Ok(None),
        }
    }

    /// Declares the vertices that the file numbers from 1 to `last`, and whose labels are less by `shift`.
    pub fn declare(&mut self, last: u64, shift: u64) {
        self.numbered = Some(last.saturating_sub(shift));
        self.has_zero = shift.min(last) > 0;
    }

    pub fn note_bipartite(&mut self) {
        let notice =
            "the input is bipartite: its sides' vertices are named L1, L2, ... and R1, R2, ...";
        self.notices.push(notice.to_owned());
    }
}

/// What stands around the kept rows in a copy of the file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Frame {
    pub header: Vec<u8>,
    /// Where in the header the number of rows belongs.
    pub count_at: Option<usize>,
    pub trailer: Vec<u8>,
    /// Each copied row starts with a comma, which the first must lose.
    pub has_commas: bool,
}

impl Frame {
    /// Adds to the header the text around the number of rows.
    pub fn push_counted(&mut self, before: &str, after: &str) {
        self.header.extend(before.bytes());
        self.count_at = Some(self.header.len());
        self.header.extend(after.bytes());
    }

    pub fn header_for(&self, rows: u64) -> Vec<u8> {
        let mut header = self.header.clone();
        if let Some(at) = self.count_at {
            header.splice(at..at, rows.to_string().into_bytes());
        }
        header
    }
}
