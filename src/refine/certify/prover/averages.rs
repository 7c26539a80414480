//! Limits and biases for the long run.
//!
//! Each bottom component is cut open at its *home*. The totals until the return there give the average and the
//! biases of any gains: of the reward, of its slopes, and then again and again of what the inequalities still lack.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::rounding::{nearest, steps};
use super::sketch::{Sketch, Source, centres, guess, line, local_slopes};
use crate::certificate::Checked;
use crate::certificate::chain::{GOAL, Row};
use crate::certificate::leaf::{Given, Judge, Limit, Turn};
use crate::error::Result;
use crate::estimate::{Centre, Form};
use crate::graph::Graph;
use crate::watch::{self, Gather, filled};

/// The chance with which a run is let off at each step, where only its visits count.
const LEAK: f64 = 1.0 / (1_u64 << 40) as f64;
/// The most corrections of the biases. They end earlier once so many in a row have gained little.
const CORRECTIONS: (usize, usize) = (24, 3);

/// For the nodes of the bottom components.
pub(super) struct Bottoms {
    pub(super) averages: Vec<(usize, Limit)>,
    pub(super) biases: Vec<Given>,
}

/// The nodes of the bottom components, ascending, each with the node that stands for its component.
type Members = Vec<(usize, usize)>;

/// The bottom components at the centre of a box, cut open.
struct Opened<'a> {
    centre: Centre<'a>,
    members: &'a Members,
    /// By node: the time until its home.
    times: Vec<f64>,
}

impl Opened<'_> {
    /// The averages and the biases of these gains, by node.
    fn solve(&mut self, gains: &[f64]) -> Result<[Vec<f64>; 2]> {
        let (mut biases, mut averages) =
            (self.centre.solve((gains, 0.0))?, filled(0.0, gains.len())?);
        for &(node, home) in self.members {
            averages[node] = biases[home] / self.times[home];
        }
        for &(node, home) in self.members {
            biases[node] =
                if node == home { 0.0 } else { biases[node] - averages[node] * self.times[node] };
        }
        Ok([averages, biases])
    }

    /// Affine guesses for the averages and the biases, by node.
    fn guesses(&mut self, judge: &Judge) -> Result<[Option<Vec<Limit>>; 2]> {
        let (rows, centres) = (judge.frame.rows, centres(judge.frame)?);
        let sign = nearest(&judge.unit(), &judge.grid.denominator);
        let [average, bias] =
            self.solve(&rows.iter().map(|row| sign * centres[row.gain]).gather()?)?;
        let slopes = local_slopes(judge, &bias, (sign, |node| average[node]))?;
        // The interval chain starts without biases. That bounds the average by the largest gain, even at a tie.
        let bias = if slopes.is_empty() { filled(0.0, bias.len())? } else { bias };
        let mut columns = [vec![average], vec![bias]];
        for gains in slopes {
            columns.iter_mut().zip(self.solve(&gains)?).for_each(|(all, new)| all.push(new));
        }
        let blank = || filled(Limit::Unbounded, rows.len());
        let limits = |columns: &[Vec<f64>], mut limits: Vec<Limit>| {
            for &(node, _) in self.members {
                limits[node] = guess(judge, columns, node)?;
            }
            Some(limits)
        };
        Ok([limits(&columns[0], blank()?), limits(&columns[1], blank()?)])
    }
}

pub(super) fn bottoms(judge: &Judge) -> Checked<Option<Bottoms>> {
    let (frame, members) = (judge.frame, &at_home(judge, components(judge)?)?);
    let mut homes = filled(None, frame.rows.len())?;
    members.iter().for_each(|&(node, home)| homes[node] = Some(home));
    let opened = |node: usize, row: &Row| {
        let Some(home) = homes[node] else { return (Form::End, Vec::new()) };
        let is_home = |target: usize| target == home || homes[target] != Some(home);
        let edges = line(row)
            .1
            .into_iter()
            .map(|(to, source)| (if is_home(to) { GOAL } else { to }, source));
        // A loop changes no average, and leaves no row empty.
        let is_empty = row.links.iter().all(|link| !frame.weights[link.weight].lo.is_positive());
        let stay = (node == home && is_empty).then_some((GOAL, Source::Number(1.0)));
        (Form::Rates, edges.chain(stay).collect())
    };
    let starts = members.iter().map(|it| it.0).gather()?;
    let solved = Sketch::new(judge, &starts, opened)?.on(frame, false)?;
    let Some(mut centre) = solved.as_ref().map(|it| it.centre((&[], 0.0))).transpose()?.flatten()
    else {
        return Ok(None);
    };
    let centres = centres(frame)?;
    let times = centre.solve((&frame.rows.iter().map(|row| centres[row.pace]).gather()?, 0.0))?;
    let mut opened = Opened { centre, members, times };
    let [Some(mut averages), Some(mut biases)] = opened.guesses(judge)? else { return Ok(None) };
    let rises = correct(&judge.of_biases(&averages), &mut opened, &mut biases)?;
    for &(node, home) in members {
        set_offset(&mut averages[node], rises[home].clone());
    }
    let given = |node: usize| Given { node, rank: 0, limit: biases[node].clone() };
    Ok(Some(Bottoms {
        averages: members.iter().map(|&(node, _)| (node, averages[node].clone())).gather()?,
        biases: members.iter().map(|it| given(it.0)).gather()?,
    }))
}

fn set_offset(limit: &mut Limit, new: BigInt) {
    if let Limit::Finite { offset, .. } = limit {
        *offset = new;
    }
}

/// Gives the biases offsets that even out the excesses of their inequalities. Returns, by home, what must then be
/// added to the average.
///
/// A correction is right only at the centre, so it leaves a smaller excess on the box for the next one. That matters
/// where the average is tiny, and the biases of rare nodes are not.
fn correct(judge: &Judge, opened: &mut Opened, biases: &mut [Limit]) -> Checked<Vec<BigInt>> {
    let (frame, unit, members) = (judge.frame, &judge.grid.denominator, opened.members);
    let zeros = || filled(BigInt::ZERO, biases.len());
    let (mut residuals, mut least, mut best) = (zeros()?, zeros()?, zeros()?);
    for &(node, _) in members {
        let guess = biases[node].parts().map_or(&[][..], |parts| parts.1);
        residuals[node] = judge.residual(Turn::of(frame, node, biases), guess)?.unwrap_or_default();
    }
    let mut last_gain = 0;
    for round in 0..=CORRECTIONS.0 {
        let (mut rises, mut excesses) =
            (filled(BigInt::ZERO, biases.len())?, filled(0.0, biases.len())?);
        for &(node, home) in members {
            let (row, own) = (&frame.rows[node], biases[node].parts().map(|it| it.0));
            watch::tick(unit.bits() as usize * row.links.len())?;
            let drift = judge.drift(Turn::of(frame, node, biases), own.unwrap_or(&BigInt::ZERO));
            let (excess, pace) = (drift.0 + &residuals[node], &frame.weights[row.pace]);
            excesses[node] = nearest(&excess, &(frame.one(row) * unit));
            if pace.lo.is_positive() {
                // With some to spare where the pace varies.
                let rise = excess.div_ceil(&pace.lo) << u8::from(pace.lo != pace.hi);
                rises[home] = rise.max(std::mem::take(&mut rises[home]));
            }
        }
        for &(node, home) in members.iter().filter(|it| round == 0 || rises[it.1] < least[it.1]) {
            best[node] = biases[node].parts().map_or(BigInt::ZERO, |it| it.0.clone());
            if round == 0 || &rises[home] + (&rises[home] >> 5_u8) < least[home] {
                last_gain = round;
            }
        }
        for (least, rise) in least.iter_mut().zip(rises).filter(|it| round == 0 || it.1 < *it.0) {
            *least = rise;
        }
        if round >= last_gain + CORRECTIONS.1 {
            break;
        }
        let [_, changes] = opened.solve(&excesses)?;
        for &(node, _) in members {
            if let Limit::Finite { offset, .. } = &mut biases[node] {
                *offset += steps(changes[node], unit).unwrap_or_default();
            }
        }
    }
    biases.iter_mut().zip(best).for_each(|(bias, offset)| set_offset(bias, offset));
    Ok(least)
}

/// Each component's home is the node that runs visit most. The totals until a rare one would be huge, and the
/// biases, which are their differences, all rounding.
fn at_home(judge: &Judge, members: Members) -> Result<Members> {
    let (frame, centres) = (judge.frame, centres(judge.frame)?);
    let leaky = |node: usize, row: &Row| {
        let exits = row.links.iter().filter(|link| link.target != node);
        let total: f64 = exits.map(|link| centres[link.weight].max(0.0)).sum();
        let leak = (GOAL, Source::Number(if total > 0.0 { total * LEAK } else { 1.0 }));
        (Form::Rates, [&line(row).1[..], &[leak]].concat())
    };
    let starts = members.iter().map(|it| it.0).gather()?;
    let solved = Sketch::new(judge, &starts, leaky)?.on(frame, false)?;
    let Some(centre) = solved.as_ref().map(|it| it.centre((&[], 0.0))).transpose()?.flatten()
    else {
        return Ok(members);
    };
    let (visits, mut homes) = (centre.visits()?, (0..frame.rows.len()).gather()?);
    for &(node, first) in &members {
        if visits[node] > visits[homes[first]] {
            homes[first] = node;
        }
    }
    members.into_iter().map(|(node, first)| (node, homes[first])).gather()
}

/// The first node of each stands for it.
fn components(judge: &Judge) -> Result<Members> {
    let (frame, mut firsts) = (judge.frame, filled(None, judge.frame.rows.len())?);
    let graph = Graph::collect(frame.rows.iter().map(|row| {
        let links = row.links.iter().filter(|link| frame.weights[link.weight].hi.is_positive());
        links.map(|link| link.target as u32)
    }))?;
    for members in graph.components(frame.chain.starts.iter().copied())?.iter() {
        let first = members.iter().min().map(|&first| first as usize).filter(|&first| first >= 2);
        members.iter().for_each(|&member| firsts[member as usize] = first);
        let mut successors = members.iter().flat_map(|&member| graph.row(member as usize));
        if successors.any(|&next| firsts[next as usize] != first) {
            members.iter().for_each(|&member| firsts[member as usize] = None);
        }
    }
    (0..firsts.len()).filter_map(|node| Some((node, firsts[node]?))).gather()
}
