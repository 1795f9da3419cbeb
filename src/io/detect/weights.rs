//! What a column would give as weights, and the further settings that it takes for that.

use super::names::transform_for;
use crate::graph::transform::Transform;
use crate::io::bytes::encoding::decode;
use crate::io::options::{MissingWeight, ReadOptions};
use crate::io::rows::lines::notation::Marks;
use crate::io::rows::lines::words::push_number;
use crate::io::rows::record::Parsed;
use crate::io::rows::tally::Tally;
use crate::io::rows::weigher::Weigher;

pub(super) struct Weights {
    /// Those beyond the column's own, each after a blank.
    pub settings: String,
    /// Each row's weight, or its length after a transform. `None` if the row is no edge.
    pub shown: Vec<Option<String>>,
}

impl Weights {
    /// For the column of this `name` with these first `cells`. Fails as reading it would.
    pub fn of(name: &str, cells: &[String], options: &ReadOptions) -> Parsed<Self> {
        let Some(suited) = transform_for(name).filter(|_| options.transform.is_none()) else {
            return Self::under(None, cells, options);
        };
        // Only the inverse takes similarities above 1.
        Self::under(Some(suited), cells, options)
            .or_else(|_| Self::under(Some(Transform::Inverse), cells, options))
    }

    fn under(added: Option<Transform>, cells: &[String], given: &ReadOptions) -> Parsed<Self> {
        let mut options = given.clone();
        options.transform = given.transform.or(added);
        options.missing_weight.get_or_insert(MissingWeight::Skip);
        let (weigher, mut tally) = (Weigher::new(&options), Tally::default());
        let mut marks = Marks::default();
        cells.iter().for_each(|cell| marks.see(cell.as_bytes()));
        let (notation, _) = marks.notation(None);
        let mut show = |cell: &String| {
            let text = notation.with_point(cell.as_bytes())?;
            let length = weigher
                .weigh(&text, &mut tally)?
                .filter(|length| length.is_finite());
            Ok(length.map(|length| match options.transform {
                None => weigher.fill(cell).into_owned(),
                Some(_) => {
                    let mut text = Vec::new();
                    push_number(&mut text, length);
                    decode(&text).into_owned()
                }
            }))
        };
        // What follows a semicolon is advice, of which the question has its own.
        let cause = |error: String| error.split("; ").next().unwrap_or_default().to_owned();
        let shown = cells
            .iter()
            .map(&mut show)
            .collect::<Parsed<_>>()
            .map_err(cause)?;
        let mut settings = String::new();
        settings.extend(
            added.map(|added| format!(" ‹transform {}›", format!("{added:?}").to_lowercase())),
        );
        if tally.weightless > 0 && given.missing_weight.is_none() {
            settings += " ‹missing-weight skip›";
        }
        Ok(Self { settings, shown })
    }
}
