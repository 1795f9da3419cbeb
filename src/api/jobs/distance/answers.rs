//! From queries to lines of text.

use std::io::Write;
use std::path::Path;

use super::places::{Place, Places};
use super::questions::Queries;
use crate::error::Result;
use crate::io::bytes::output::Output;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::paths::router::{Router, overflow};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

pub(crate) struct Answerer<'a> {
    router: Router,
    spellings: Spellings<'a>,
    with_routes: bool,
}

/// Each vertex's label and a space, written out once.
struct Spellings<'a> {
    places: &'a Places,
    text: Vec<u8>,
    starts: Vec<usize>,
}

/// Copying this many bytes and cutting back is faster than copying a length that varies.
const SHORT: usize = 16;

impl<'a> Spellings<'a> {
    fn new(places: &'a Places) -> Self {
        let (mut text, mut starts) = (Vec::new(), vec![0]);
        for place in 0..places.connected() as Place {
            push_label(&mut text, places.label(place));
            text.push(b' ');
            starts.push(text.len());
        }
        text.extend([0; SHORT]);
        Self {
            places,
            text,
            starts,
        }
    }

    #[inline]
    fn push(&self, line: &mut Vec<u8>, place: Place) {
        let Some(id) = self.places.id(place) else {
            push_label(line, self.places.label(place));
            return line.push(b' ');
        };
        let (start, end) = (self.starts[id as usize], self.starts[id as usize + 1]);
        if end - start <= SHORT {
            let length = line.len() + end - start;
            line.extend_from_slice(&self.text[start..][..SHORT]);
            line.truncate(length);
        } else {
            line.extend_from_slice(&self.text[start..end]);
        }
    }

    #[inline]
    fn push_answer(
        &self,
        text: &mut Vec<u8>,
        [source, target]: [Place; 2],
        distance: f64,
        route: Option<Vec<Place>>,
    ) {
        self.push(text, source);
        self.push(text, target);
        push_number(text, distance);
        if let Some(route) = route {
            text.push(b' ');
            route.into_iter().for_each(|place| self.push(text, place));
            text.pop();
        }
        text.push(b'\n');
    }

    /// The answer when one of the two has no edge at all.
    fn push_isolated(&self, text: &mut Vec<u8>, [source, target]: [Place; 2], with_routes: bool) {
        let distance = if source == target { 0.0 } else { f64::INFINITY };
        self.push_answer(
            text,
            [source, target],
            distance,
            (with_routes && source == target).then(|| vec![source]),
        );
    }
}

fn widen(route: Vec<u32>) -> Vec<Place> {
    route.into_iter().map(Place::from).collect()
}

impl<'a> Answerer<'a> {
    pub fn new(router: Router, places: &'a Places, with_routes: bool) -> Self {
        Self {
            router,
            spellings: Spellings::new(places),
            with_routes,
        }
    }

    pub fn answer(&mut self, queries: &Queries, block: usize, text: &mut Vec<u8>) -> Result<()> {
        let block = queries.block(block);
        match queries {
            Queries::Pairs { pairs, .. } => pairs[block]
                .chunk_by(|x, y| x[0] == y[0])
                .try_for_each(|run| self.answer_pairs(run, text)),
            Queries::Searches { sources, targets } => {
                text.reserve(block.len() * targets.len() * 24);
                sources[block]
                    .iter()
                    .try_for_each(|&source| self.answer_search(source, targets, text))
            }
        }
    }

    #[inline]
    fn check(&self, source: u32, target: u32, distance: f64) -> Result<f64> {
        let label = |id: u32| self.spellings.places.label(id.into());
        match self.router.overflowed(source, target, distance) {
            true => Err(overflow(label(source), label(target))),
            false => Ok(distance),
        }
    }

    /// Pairs with one source, which share its search.
    fn answer_pairs(&mut self, pairs: &[[Place; 2]], text: &mut Vec<u8>) -> Result<()> {
        let places = self.spellings.places;
        let ids = |&[source, target]: &[Place; 2]| places.id(source).zip(places.id(target));
        let mut later = pairs.iter().filter_map(ids).count();
        for pair in pairs {
            let Some((source, target)) = ids(pair) else {
                self.spellings.push_isolated(text, *pair, self.with_routes);
                continue;
            };
            later -= 1;
            let distance = self.router.between(source, target, later);
            self.check(source, target, distance)?;
            let route =
                (self.with_routes && distance.is_finite()).then(|| widen(self.router.last_route()));
            self.spellings.push_answer(text, *pair, distance, route);
        }
        Ok(())
    }

    fn answer_search(
        &mut self,
        source: Place,
        targets: &[Place],
        text: &mut Vec<u8>,
    ) -> Result<()> {
        let places = self.spellings.places;
        let from = places.id(source).inspect(|&id| self.router.spread_from(id));
        let search = self.router.search();
        for &target in targets {
            let Some((from, id)) = from.zip(places.id(target)) else {
                self.spellings
                    .push_isolated(text, [source, target], self.with_routes);
                continue;
            };
            let distance = self.check(from, id, search.distance(id))?;
            let route =
                (self.with_routes && distance.is_finite()).then(|| widen(search.route_to(id)));
            self.spellings
                .push_answer(text, [source, target], distance, route);
        }
        Ok(())
    }
}

/// Has the answerers take blocks of queries in turn, and the first worker write them in order.
pub(crate) async fn write_answers(
    comm: &Comm,
    path: Option<&Path>,
    (queries, answerers): (&Queries, usize),
    mut answerer: Option<Answerer<'_>>,
) -> Result<()> {
    let mut output = (comm.index() == 0)
        .then(|| Output::create(path))
        .transpose()?;
    let turns = queries.blocks().div_ceil(answerers);
    let mut in_flight = None;
    for turn in 0..=turns {
        let mut outboxes: Vec<Vec<u8>> = comm.outboxes();
        if let Some(answerer) = &mut answerer {
            answerer.answer(queries, turn * answerers + comm.index(), &mut outboxes[0])?;
        }
        // One turn's answers travel while the next are worked out.
        if let Some(posted) = in_flight.replace(comm.post(outboxes)) {
            let blocks = comm.collect(posted).await?;
            if let Some(output) = &mut output {
                blocks
                    .iter()
                    .try_for_each(|block| output.write_all(block))
                    .map_err(|error| output.failure(error))?;
            }
        }
        // Answers on the terminal show their own progress.
        if path.is_some() {
            comm.progress(Phase::Answering, turn as f64 / turns.max(1) as f64)?;
        }
    }
    output.map_or(Ok(()), Output::commit)
}
