//! Which columns hold the ends and the weight, in a file that does not name them.

use super::look::{Look, column, is_running, overlap};
use super::names::{is_date, is_row_number};
use super::offer::{Asks, Offer};
use super::shapes::as_lists;
use super::verdict::Verdict::{Likely, Unsure};
use crate::io::options::{MissingWeight, ReadOptions};
use crate::io::rows::columns::{Column, Columns};
use crate::io::rows::lines::sample::{Sample, SampleRow};
use crate::io::rows::record::Parsed;

/// The columns among which other ends are looked for.
const WIDEST: usize = 12;
/// Columns of numbers that overlap so much are taken to be related. Small counts overlap a little by chance.
const RELATED: f64 = 0.3;

/// The first two columns are the ends and a third is the weight, unless the values speak against it.
/// The file may also be one of the `others` readings.
pub(super) fn choose(
    sample: &Sample<'_>,
    mut others: Vec<String>,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> Parsed<Columns> {
    let has_third = sample.rows.iter().any(|row| row.filled > 2)
        || matches!(options.missing_weight, Some(MissingWeight::Use(_)));
    let first = sample.rows.first().map_or(0, |row| row.filled);
    let width = first.max(2 + usize::from(has_third));
    let mut lenient = options.clone();
    lenient.unweighted = options.weight.is_none();
    let mut columns = Columns::by_position(width, &lenient)?;
    let values = |at: usize| column(&sample.rows, at);
    // A setting may give a column that no row has.
    let mut offer = Offer::new(vec![Column::named(""); columns.all.len()], &values);
    offer.own = width;
    offer.is_ragged = sample.is_ragged(width);
    let offer = &offer;
    let knows_ends = options.names_ends();
    let knows_weight = options.unweighted || options.weight.is_some();
    if let Some(lists) = as_lists(sample).filter(|_| options.format.is_none() && !knows_ends) {
        if !knows_weight {
            others.extend([lists, offer.candidate([0, 1], None, Asks::Both, options)]);
            let question = "the rows differ in length, and may be adjacency lists";
            return Unsure(question.to_owned(), others).settle(notices);
        }
        notices.push("the rows differ in length, and each is read as one edge; ‹format adjlist› reads a vertex and its neighbours".to_owned());
    }
    let (ends, given) = ([columns.source, columns.target], columns.used_weight());
    if !knows_ends && may_be_points(offer) {
        let notice = "the vertices are numbers with fractions, as coordinates do; ‹points› reads the rows as points";
        notices.push(notice.to_owned());
    }
    let third = columns.weight.filter(|&at| at < width);
    let third = third.map(|at| (at + 1, offer.look(at)));
    let rivals = match knows_ends || ends != [0, 1] {
        true => Vec::new(),
        false => rivals(offer, given, knows_weight),
    };
    let question = if !knows_weight && width > 3 {
        format!(
            "there are {width} columns and no header, so it is unclear which hold the ends and the weight"
        )
    } else if let (false, Some((place, Look::Timestamps))) = (knows_weight, third) {
        format!("column {place} looks like timestamps, and may be no weight")
    } else if !rivals.is_empty() {
        "there is no header, and the ends may be in other columns than the first two".to_owned()
    } else {
        if options.unweighted && third.is_some_and(|(_, look)| !look.is_numeric()) {
            columns = Columns::unnamed(columns.all.len(), ends[0], ends[1], None);
        }
        columns.weighted = columns.weight.is_some() && !options.unweighted;
        if !knows_ends && are_compound(offer) {
            let notice = "columns 1 and 2 are read as the ends, though their parts look more like vertices; give each end a column of its own, or confirm them with ‹source 1› ‹target 2›";
            return Likely(columns, notice.to_owned()).settle(notices);
        } else if knows_ends || width < 4 && !may_open_with_no_end(sample, offer, given) {
            return Ok(columns);
        }
        let [source, target] = ends.map(|end| end + 1);
        let what = format!("the ends are taken from columns {source} and {target}");
        return Likely(columns, what + "; ‹source› and ‹target› choose others").settle(notices);
    };
    for ends in rivals.into_iter().chain([ends]) {
        let numbers = (ends[1] + 1..width.min(WIDEST)).filter(|&at| offer.look(at).is_numeric());
        let weights: Vec<Option<usize>> = match given {
            _ if options.unweighted => vec![None],
            Some(given) if given < width => vec![Some(given)],
            _ => numbers.take(2).map(Some).chain([None]).collect(),
        };
        let candidate = |weight| offer.candidate(ends, weight, Asks::Both, options);
        others.extend(weights.into_iter().map(candidate));
    }
    let question = question + "; give the settings of the right reading";
    Unsure(question, others).settle(notices)
}

/// Whether the first two columns share far more vertices once one of them is cut at its marks, as in
/// `a-b 5`, `a b: 5` and `a b,c,d`.
fn are_compound(offer: &Offer<'_>) -> bool {
    let is_mark = |letter: char| ",:;->()[]".contains(letter);
    let [sources, targets] = [0, 1].map(|end| offer.values(end));
    if sources.concat().contains(is_mark) == targets.concat().contains(is_mark) {
        return false;
    }
    let (mut firsts, mut seconds, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for (source, target) in sources.iter().zip(targets) {
        let parts = source.split(is_mark).chain(target.split(is_mark));
        let parts = parts.map(|part| part.trim().to_owned());
        let mut parts = parts.filter(|part| !part.is_empty());
        firsts.extend(parts.next());
        seconds.extend(parts.next());
        others.extend(parts);
    }
    others.extend_from_slice(&seconds);
    overlap(&firsts, &seconds).max(overlap(&firsts, &others)) >= offer.overlap([0, 1]) + RELATED
}

/// Whether the first two columns are numbers with fractions, of which the two have few in common.
fn may_be_points(offer: &Offer<'_>) -> bool {
    (0..2).all(|end| offer.look(end) == Look::Fractions) && offer.overlap([0, 1]) < RELATED
}

/// Whether the first of three columns counts the rows, or a comment calls it an index or a date.
fn may_open_with_no_end(sample: &Sample<'_>, offer: &Offer<'_>, weight: Option<usize>) -> bool {
    let is_no_end =
        |row: &SampleRow| row.filled == 3 && (is_row_number(row.cell(0)) || is_date(row.cell(0)));
    let counts = || weight.is_none() && sample.rows.len() >= 10 && has_row_numbers(offer);
    offer.own == 3 && (counts() || sample.caption.as_ref().is_some_and(is_no_end))
}

/// Whether the first column may number the edges, of which the next two hold the ends.
fn has_row_numbers(offer: &Offer<'_>) -> bool {
    is_running(offer.values(0)) && offer.are_alike([1, 2]) && offer.overlap([1, 2]) >= RELATED
}

/// The pairs of columns that have as good a claim to be the ends as the first two.
fn rivals(offer: &Offer<'_>, weight: Option<usize>, knows_weight: bool) -> Vec<[usize; 2]> {
    let width = offer.own.min(WIDEST);
    let (are_related, are_alike) = (offer.overlap([0, 1]) > 0.0, offer.are_alike([0, 1]));
    let is_rival = |&ends: &[usize; 2]| match (ends, offer.look(ends[0]).is_text()) {
        _ if ends.iter().any(|&end| Some(end) == weight) || !offer.are_alike(ends) => false,
        ([1, 2], false) if width > 3 && has_row_numbers(offer) => true,
        _ if are_related => false,
        // As in `a likes b`. A third column of words is no weight.
        ([0, 2], true) if !knows_weight => true,
        (_, true) => offer.overlap(ends) > 0.0 || !are_alike && ends[0] > 0 && width > 3,
        // As in `1 -> 2`.
        ([0, 2], false) => !offer.values(1).concat().contains(char::is_alphanumeric),
        // Sorted ids share their first values with small ratings, so the first column is left out.
        _ => !are_alike && ends[0] > 0 && width > 3 && offer.overlap(ends) >= RELATED,
    };
    let pairs = (0..width).flat_map(|first| (first + 1..width).map(move |second| [first, second]));
    pairs.skip(1).filter(is_rival).take(3).collect()
}
