//! The cluster algorithm as a stage on a differential collection.

use std::hash::Hash;

use differential_dataflow::lattice::Lattice;
use differential_dataflow::{ExchangeData, VecCollection};
use timely::dataflow::Scope;
use timely::progress::Timestamp;

use crate::graph::weight::EdgeWeight;
use crate::spanners::clusters::differential::agreement::insist_on;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::differential::record_rule::RecordRule;
use crate::spanners::clusters::differential::stage;

/// A spanner with the clusters that it was built from.
/// [`SpannerCollection::spanner_with_clusters`] has an example.
#[non_exhaustive]
pub struct Clustered<'scope, T: Timestamp, V: 'static, W: 'static> {
    /// As from [`SpannerCollection::spanner`].
    pub spanner: VecCollection<'scope, T, (V, V, W)>,
    /// For each epoch, `(vertex, centre)` for the vertices that are in a cluster at its end.
    /// The spanner connects each vertex to its centre.
    pub clusters: Vec<VecCollection<'scope, T, (V, V)>>,
}

/// The spanner of a changing graph.
pub trait SpannerCollection<'scope, T: Timestamp, V: 'static, W: 'static>: Sized {
    /// From undirected edges `(u, v, weight)` to those of their spanner, each once, with `u < v`.
    ///
    /// Loops are ignored. Of the edges between two vertices whose multiplicity is positive, the
    /// lightest counts. To change a weight, remove the edge and insert it anew.
    ///
    /// Memory is linear in the edges for each of the plan's rounds.
    ///
    /// # Panics
    ///
    /// Every worker must pass an equal plan. If they do not, all panic before there is any output.
    ///
    /// ```
    /// use spanflow::differential_dataflow::input::Input;
    /// use spanflow::{Options, Plan, SpannerCollection};
    ///
    /// let plan = Plan::new(&Options::stretch(3.0), 1000)?;
    /// spanflow::timely::example(move |scope| {
    ///     let edges = scope.new_collection_from([(2u32, 1u32, 7u32), (1, 2, 3), (2, 2, 1)]).1;
    ///     edges.spanner(&plan).assert_eq(scope.new_collection_from([(1, 2, 3)]).1);
    /// });
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    fn spanner(self, plan: &Plan) -> Self;

    /// The spanner, and each epoch's clusters.
    ///
    /// ```
    /// use spanflow::differential_dataflow::input::Input;
    /// use spanflow::{Options, Plan, SpannerCollection};
    ///
    /// let ring: Vec<(u32, u32, u32)> = (0..50).map(|v| (v, (v + 1) % 50, 1)).collect();
    /// let plan = Plan::for_graph(&Options::k(4).with_t(1), &ring)?;
    /// spanflow::timely::example(move |scope| {
    ///     let built = scope.new_collection_from(ring).1.spanner_with_clusters(&plan);
    ///     assert_eq!(built.clusters.len(), 2);
    ///     built.clusters[0].clone().inspect(|((vertex, centre), _, _)| {
    ///         assert!([0, 1, 49].contains(&vertex.abs_diff(*centre)));
    ///     });
    /// });
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    fn spanner_with_clusters(self, plan: &Plan) -> Clustered<'scope, T, V, W>;
}

impl<'scope, T, V, W> SpannerCollection<'scope, T, V, W> for VecCollection<'scope, T, (V, V, W)>
where
    T: Timestamp + Lattice,
    V: ExchangeData + Hash,
    W: EdgeWeight,
{
    fn spanner(self, plan: &Plan) -> Self {
        let rule = agreed_rule(plan, self.scope());
        stage::spanner(self, &rule, drop)
    }

    fn spanner_with_clusters(self, plan: &Plan) -> Clustered<'scope, T, V, W> {
        let (rule, mut epochs) = (agreed_rule(plan, self.scope()), Vec::new());
        let spanner = stage::spanner(self, &rule, |round| epochs.extend(round.final_members));
        // A later epoch's nodes are the earlier one's centres.
        let mut clusters: Vec<VecCollection<'scope, T, (V, V)>> = Vec::new();
        for members in epochs {
            clusters.push(match clusters.last() {
                None => members,
                Some(earlier) => (earlier.clone().map(|(vertex, node)| (node, vertex)))
                    .join_map(members, |_, vertex, centre| {
                        (vertex.clone(), centre.clone())
                    }),
            });
        }
        Clustered { spanner, clusters }
    }
}

/// The rule of a plan, which all workers must share.
fn agreed_rule<T: Timestamp, V: ExchangeData>(plan: &Plan, scope: Scope<'_, T>) -> RecordRule<V> {
    insist_on(plan, scope);
    RecordRule::new(plan, plan.options().labelling().key_of())
}
