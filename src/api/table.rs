//! The columns of a table in memory, chosen as those of a file are.

use crate::advice::spell;
use crate::error::{Error, Result};
use crate::io::detect::offer::Offer;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Column;

/// Which columns of a table hold its edges, by their indices. It needs the feature `io`.
///
/// ```
/// use spanflow::{ReadOptions, TableColumns};
///
/// let table = [("km", ["3", "4"]), ("From", ["a", "b"]), ("To", ["b", "c"])];
/// let table = table.map(|(name, cells)| (name.to_owned(), cells.map(String::from).into()));
/// assert!(TableColumns::choose(&table, &ReadOptions::new()).is_err());
/// let columns = TableColumns::choose(&table, &ReadOptions::new().with_weight("km"))?;
/// assert_eq!((columns.source, columns.target, columns.weight), (1, 2, Some(0)));
/// assert!(columns.notices_spelled(|name, _| name.to_owned()).is_empty());
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TableColumns {
    /// The column of an edge's first end.
    pub source: usize,
    /// The column of its second end.
    pub target: usize,
    /// The column of its weight, unless every weight is 1.
    pub weight: Option<usize>,
    notices: Vec<String>,
}

impl TableColumns {
    /// Chooses as for a CSV file. Each column is its name and its first cells, as text.
    ///
    /// # Errors
    ///
    /// If `options` name a column that is not there, or leave it unclear which to take.
    pub fn choose(columns: &[(String, Vec<String>)], options: &ReadOptions) -> Result<Self> {
        options.check()?;
        let all = columns
            .iter()
            .map(|(name, _)| Column::named(name))
            .collect();
        let mut notices = Vec::new();
        let chosen = Offer::new(all, &|column| columns[column].1.clone())
            .choose(options, &mut notices)
            .map_err(Error::input)?;
        Ok(Self {
            source: chosen.source,
            target: chosen.target,
            weight: chosen.used_weight(),
            notices,
        })
    }

    /// What the user should know of the choice, with the settings put as by [`Error::spelled`].
    pub fn notices_spelled(&self, spelling: fn(&str, Option<&str>) -> String) -> Vec<String> {
        self.notices
            .iter()
            .map(|notice| spell(notice, spelling))
            .collect()
    }
}
