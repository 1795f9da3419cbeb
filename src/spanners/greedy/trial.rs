//! Deciding a pool of candidates at once, as if one by one.
//!
//! All of them go into the network under their tags, and each is searched for in parallel, with
//! the later ones out of sight. Nearly all [`findings`](super::findings) hold. The others are
//! searched for again: in parallel while they are many, and at last by the leader, in order.

use super::docket::{Docket, Tasks};
use super::findings::{Finding, Record, Ruling};
use crate::error::Result;
use crate::paths::adjacency::arcs::{Adjacency, Tag};
use crate::paths::adjacency::shared::{SharedNetwork, View};
use crate::paths::adjacency::sketch::Sketch;
use crate::paths::search::tester::{Referee, Tester};
use crate::runtime::team::Team;
use crate::spanners::sifting::limits::Limits;

/// A chain of candidates that each rest on the last would need a pass for each.
const MOST_PASSES: usize = 5;

/// One worker's search work on a trial.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    /// In the first pass, on searches that found a path and on those that found none.
    pub found: u64,
    pub not_found: u64,
    /// In later passes, and by the leader while its team waited.
    pub repeated: u64,
    pub alone: u64,
}

pub(super) struct Court<'a> {
    pub team: &'a Team,
    pub network: &'a SharedNetwork,
    pub tester: &'a mut Tester,
    pub limits: Limits,
    pub referee: Referee<'a>,
    /// No more searches than this are worth a pass.
    pub few: usize,
    /// Whether the searches go through a sketch.
    pub sketches: bool,
}

impl Court<'_> {
    /// Decides every candidate, and leaves those that are kept in the network. `tasks` are the open
    /// ones. The network may be read again after the next exchange.
    pub async fn try_all(&mut self, docket: &Docket, tasks: &Tasks) -> Result<Effort> {
        let (team, mut effort) = (self.team, Effort::default());
        if tasks.total == 0 {
            self.network.extend(docket.links());
            return Ok(effort);
        }
        let inserted = self.network.insert(docket.links());
        team.wait().await?;
        if self.sketches {
            let reach = self.limits.perhaps(docket.get(docket.len() as Tag).weight);
            let sketch = Sketch::of(team, || self.network.read(), reach).await?;
            self.tester.use_sketch(sketch);
        }
        let (record, mut undecided) = (team.common(|| Record::new(docket.len())), Vec::new());
        if team.rank() == 0 {
            undecided.extend(docket.tags().filter(|&tag| !docket.is_kept(tag)));
        }
        let mut findings = self.pass(docket, tasks, &mut effort);
        for pass in 1..=MOST_PASSES {
            // No other team needs them, so the leader is spared the filing.
            if team.teams() == 1 {
                findings.drain(..).for_each(|finding| record.file(finding));
            }
            let again = team.digest(findings, |parts| {
                parts
                    .into_iter()
                    .flatten()
                    .for_each(|finding| record.file(finding));
                let mut void = Vec::new();
                undecided.retain(|&tag| {
                    let ruling = record.rule(docket, tag, self.limits);
                    void.extend((ruling == Ruling::Void).then_some(tag));
                    ruling != Ruling::Decided
                });
                if void.len() <= self.few || pass == MOST_PASSES {
                    effort.alone = self.finish(docket, &record, &undecided);
                    void.clear();
                }
                Tasks::new(team, docket, &void, self.network.vertices())
            });
            let again = again.await?;
            if again.total == 0 {
                break;
            }
            let work = self.tester.work();
            findings = self.pass(docket, &again, &mut Effort::default());
            effort.repeated += self.tester.work() - work;
        }
        self.tester.use_sketch(None);
        self.network.settle(inserted, |tag| docket.is_kept(tag));
        Ok(effort)
    }

    fn pass(&mut self, docket: &Docket, tasks: &Tasks, effort: &mut Effort) -> Vec<Finding> {
        let (mut view, mut findings) = (self.network.read(), Vec::new());
        view.hidden = docket.dropped();
        for tags in tasks.claims(self.team.rank()) {
            tags.iter().for_each(|&tag| docket.expect(tag));
            for (i, &tag) in tags.iter().enumerate() {
                if let Some(soon) = tags.get(i + 2).map(|&soon| docket.get(soon)) {
                    view.expect(soon.a);
                    view.expect(soon.b + view.back());
                }
                if let Some(next) = tags.get(i + 1).map(|&next| docket.get(next)) {
                    view.expect_arcs(next.a);
                    view.expect_arcs(next.b + view.back());
                }
                let work = self.tester.work();
                let (finding, found) = self.hear(&mut view, docket, tag);
                *(if found {
                    &mut effort.found
                } else {
                    &mut effort.not_found
                }) += self.tester.work() - work;
                findings.push(finding);
            }
        }
        findings
    }

    /// Searches for one candidate, and says whether there was a path.
    fn hear(&mut self, view: &mut View<'_>, docket: &Docket, tag: Tag) -> (Finding, bool) {
        let edge = docket.get(tag).edge();
        let (limit, reach) = (
            self.limits.of(edge.weight),
            self.limits.perhaps(edge.weight),
        );
        view.horizon = tag;
        self.tester.start(edge.a, reach);
        let length =
            self.tester
                .within(view, &edge, (limit, self.limits.rounding), 0, self.referee);
        let mut finding = Finding::new(tag, length);
        if length.is_some() {
            self.tester.trace(|witness| {
                if !docket.is_kept(witness) {
                    finding.rest_on(witness);
                }
            });
        }
        (finding, length.is_some())
    }

    /// Decides the rest in order, and returns the work of that.
    fn finish(&mut self, docket: &Docket, record: &Record, undecided: &[Tag]) -> u64 {
        let (mut view, work) = (self.network.read(), self.tester.work());
        view.hidden = docket.dropped();
        for &tag in undecided {
            // With all earlier ones decided, a new finding rests on none.
            while record.rule(docket, tag, self.limits) != Ruling::Decided {
                record.file(self.hear(&mut view, docket, tag).0);
            }
        }
        self.tester.work() - work
    }
}
