//! Which columns hold the ends and the weight, in a file that does not name them.

use super::columns::Offer;
use super::look::{Look, is_running};
use super::verdict::{Candidate, Verdict};
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Columns, position};
use crate::io::rows::record::Parsed;

/// The columns among which other ends are looked for.
const WIDEST: usize = 12;
/// Columns of numbers that overlap so much are taken to be related. Small counts overlap a little by chance.
const RELATED: f64 = 0.3;

/// The first two columns are the ends and a third is the weight, unless the values speak against it.
/// The file may also be one of the `other` readings.
pub(super) fn choose(
    offer: &Offer<'_>,
    other: Vec<Candidate>,
    options: &ReadOptions,
) -> Parsed<Verdict<Columns>> {
    let width = offer.own;
    let knows_weight = options.unweighted || options.weight.is_some();
    let lenient = ReadOptions {
        unweighted: options.weight.is_none(),
        ..options.clone()
    };
    let mut columns = Columns::by_position(width, &lenient)?;
    let ends = [columns.source, columns.target];
    let third = columns
        .weight
        .filter(|&column| column < width)
        .map(|column| offer.look(column));
    let rivals = match options.names_ends() || ends != [0, 1] {
        true => Vec::new(),
        false => rivals(
            offer,
            options.weight.as_deref().and_then(position),
            knows_weight,
        ),
    };
    let question = if !knows_weight && width > 3 {
        format!(
            "there are {width} columns and no header, so it is unclear which hold the ends and the weight"
        )
    } else if !knows_weight && third == Some(Look::Timestamps) {
        format!(
            "column {} looks like timestamps, and may be no weight",
            columns.weight.unwrap_or(2) + 1
        )
    } else if !rivals.is_empty() {
        "there is no header, and the ends may be in other columns than the first two".to_owned()
    } else {
        if options.unweighted && third.is_some_and(|look| !look.is_numeric()) {
            columns = Columns::unnamed(columns.all.len(), ends[0], ends[1], None);
        }
        columns.weighted = columns.weight.is_some() && !options.unweighted;
        let may_be_numbered = width == 3
            && options.weight.is_none()
            && offer.values(0).len() >= 10
            && has_row_numbers(offer);
        return Ok(
            match !options.names_ends() && (width > 3 || may_be_numbered) {
                true => {
                    let [source, target] = ends.map(|end| end + 1);
                    Verdict::Likely(
                        columns,
                        format!(
                            "the ends are taken from columns {source} and {target}; ‹source› and ‹target› choose others"
                        ),
                    )
                }
                false => Verdict::Sure(columns),
            },
        );
    };

    let mut candidates = other;
    for ends in rivals.into_iter().chain([ends]) {
        let numbers = (0..width.min(WIDEST))
            .filter(|column| *column > ends[1] && offer.look(*column).is_numeric());
        let weights: Vec<Option<usize>> = match columns.used_weight() {
            _ if options.unweighted => vec![None],
            Some(given) if given < width => vec![Some(given)],
            _ => numbers.take(2).map(Some).chain([None]).collect(),
        };
        for weight in weights {
            let setting = weight.map_or("‹unweighted›".to_owned(), |column| {
                format!("‹weight {}›", column + 1)
            });
            let settings = format!(
                "‹source {}› ‹target {}› {setting}",
                ends[0] + 1,
                ends[1] + 1
            );
            candidates.push(offer.candidate(settings, ends, weight));
        }
    }
    Ok(Verdict::Unsure(
        format!("{question}; give the settings of the right reading"),
        candidates,
    ))
}

/// Whether the first column may number the edges, of which the next two hold the ends.
fn has_row_numbers(offer: &Offer<'_>) -> bool {
    is_running(offer.values(0)) && offer.are_alike([1, 2]) && offer.overlap([1, 2]) >= RELATED
}

/// The pairs of columns that have as good a claim to be the ends as the first two.
fn rivals(offer: &Offer<'_>, weight: Option<usize>, knows_weight: bool) -> Vec<[usize; 2]> {
    let width = offer.own.min(WIDEST);
    if width < 3 {
        return Vec::new();
    }
    let (are_related, are_alike) = (offer.overlap([0, 1]) > 0.0, offer.are_alike([0, 1]));
    let is_rival = |&ends: &[usize; 2]| match (ends, offer.look(ends[0]).is_text()) {
        _ if ends.iter().any(|&end| Some(end) == weight) || !offer.are_alike(ends) => false,
        ([1, 2], false) if width > 3 && has_row_numbers(offer) => true,
        _ if are_related => false,
        // As in `a likes b`. A third column of words is no weight.
        ([0, 2], true) if !knows_weight => true,
        (_, true) => offer.overlap(ends) > 0.0 || !are_alike && ends[0] > 0 && width > 3,
        // As in `1 -> 2`.
        ([0, 2], false) => offer
            .values(1)
            .iter()
            .all(|value| !value.contains(char::is_alphanumeric)),
        // Sorted ids share their first values with small ratings, so the first column is left out.
        _ => !are_alike && ends[0] > 0 && width > 3 && offer.overlap(ends) >= RELATED,
    };
    let pairs = (0..width).flat_map(|first| (first + 1..width).map(move |second| [first, second]));
    pairs
        .filter(|&ends| ends != [0, 1])
        .filter(is_rival)
        .take(3)
        .collect()
}
