//! The stages in exact arithmetic: the interval chain for steps, and for a time the values that do not change.

use super::{Horizon, Stage};
use crate::error::Result;
use crate::estimate::chain::{Chain, FAIL, GOAL, Sense};
use crate::estimate::interval_chain::exact::{Meter, step};
use crate::graph::Graph;
use crate::number::{Interval, Rational};
use crate::watch::{self, Gather, filled};

/// Takes the best distribution of a node at a step, which counts from the start of a path.
type Note<'a> = &'a mut dyn FnMut((usize, usize), Vec<Rational>) -> Result<()>;

/// For a caller who wants a scheduler more than a value.
pub(crate) struct Observer<'a> {
    pub(crate) note: Note<'a>,
    /// Whether values are rounded to doubles after each step, which makes them no bounds.
    pub(crate) rounds: bool,
}

/// By node: the bound, or `None` if it may be irrational. `seeds` are by state, if the horizon starts from
/// an unbounded question.
pub(crate) fn values(
    (chain, horizon): (&Chain, &Horizon),
    (ranges, sense): (&[Interval<Rational>], Sense),
    seeds: Option<Vec<Rational>>,
    (mut meter, observer): (Meter, Observer),
) -> Result<Vec<Option<Rational>>> {
    let first = |node| match (horizon.end_of(chain, node), &ranges[chain.gains[node].index()]) {
        (Some(end), _) => Ok(Rational::from(chain.ends.finite()[end] as i64)),
        (None, Interval { lo, hi }) => if sense == Sense::Upper { hi } else { lo }.copy(),
    };
    let (mut values, mut is_lost) =
        ((0..chain.len()).map(first).try_gather()?, filled(false, chain.len())?);
    chain.inner().zip(seeds.into_iter().flatten()).for_each(|(node, seed)| values[node] = seed);
    let mut left = if horizon.is_continuous { 0 } else { horizon.step_count() };
    for stage in &horizon.stages {
        if stage.closes_goal {
            values[GOAL] = values[FAIL].clone();
        }
        if horizon.is_continuous {
            is_lost = changing(chain, stage, ranges, (&values, &is_lost))?;
            values
                .iter_mut()
                .filter(|_| stage.accumulates)
                .for_each(|value| *value *= &stage.length);
            continue;
        }
        let mut sums = filled(Rational::ZERO, if stage.accumulates { chain.len() } else { 0 })?;
        for _ in 0..stage.steps() {
            meter.count(&Rational::ONE)?;
            for (sum, value) in sums.iter_mut().zip(&values) {
                *sum += value;
                meter.count(sum)?;
            }
            left -= 1;
            for (sense, decides) in
                [(sense, false)].into_iter().chain(chain.favours.map(|it| (it, true)))
            {
                let nodes = stage.moving(chain).filter(|&node| chain.is_choice(node) == decides);
                step(
                    (chain, ranges, sense),
                    (nodes, stage.earns),
                    (&mut values, &mut meter),
                    |node, shares| (observer.note)((node, left), shares),
                )?;
            }
            for value in values.iter_mut().filter(|_| observer.rounds) {
                *value = Rational::from_f64(value.to_f64()).unwrap_or_else(|| value.clone());
            }
        }
        values = if stage.accumulates { sums } else { values };
    }
    values.into_iter().zip(is_lost).map(|(value, is_lost)| (!is_lost).then_some(value)).gather()
}

/// The nodes from which a jump can lead to another value, or to one that is lost.
fn changing(
    chain: &Chain,
    stage: &Stage,
    ranges: &[Interval<Rational>],
    (values, is_lost): (&[Rational], &[bool]),
) -> Result<Vec<bool>> {
    watch::tick(8 * chain.edges.items().len())?;
    let jumps = stage.moving(chain).filter(|_| !stage.length.is_zero()).flat_map(|node| {
        let edges =
            chain.row(node).iter().filter(|edge| ranges[edge.weight.index()].hi.is_positive());
        edges.map(move |edge| (edge.target(), node as u32))
    });
    let jumps = jumps.gather()?;
    let uneven = jumps
        .iter()
        .filter(|&&(to, from)| values[to] != values[from as usize])
        .map(|it| it.1 as usize);
    let seeds = uneven.chain((0..chain.len()).filter(|&node| is_lost[node]));
    Graph::group(chain.len(), jumps.iter().copied())?.reach(seeds, |_| true)
}
