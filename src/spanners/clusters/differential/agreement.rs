//! Checking that all workers build a stage under the same plan.

use timely::Bincode;
use timely::dataflow::Scope;
use timely::dataflow::operators::generic::builder_raw::OperatorBuilder;
use timely::progress::Timestamp;

use super::plan::Plan;

/// Panics, on every worker, if their plans would keep different edges. A stage has no other way to
/// fail, and its output would be no spanner.
///
/// It never waits, as a peer may need this worker to step before it comes here. Of two threads, the
/// later one hears the other at once, before unequal schedules can make unequal dataflows.
pub(crate) fn insist_on<T: Timestamp>(plan: &Plan, scope: Scope<'_, T>) {
    let (worker, index, own) = (scope.worker(), scope.index(), plan.fingerprint());
    let builder = OperatorBuilder::new("AgreeOnPlan".to_owned(), scope);
    let (mut tell, mut hear) = worker.broadcast::<Bincode<(usize, u64)>>(
        worker.new_identifier(),
        builder.operator_info().address,
    );
    tell.send((index, own).into());
    tell.done();
    let mut unheard = scope.peers();
    let mut is_waiting = move || {
        while let Some(Bincode { payload }) = hear.recv() {
            let (peer, theirs) = payload;
            assert!(
                theirs == own,
                "spanflow: workers {index} and {peer} passed unequal plans to one stage; \
                 make one plan, and give it to all"
            );
            unheard -= 1;
        }
        unheard > 0
    };
    is_waiting();
    builder.build(move |_| is_waiting());
}
