//! Limits and biases for the long run.
//!
//! Each bottom component is cut open at its first node. The totals until the return there give the average
//! and the biases of any gains: of the reward, of its slopes, and last of the residuals that those leave.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::rounding::{nearest, steps};
use super::sketch::{Sketch, Source, centres, guess, line, local_slopes};
use crate::certificate::Checked;
use crate::certificate::chain::{GOAL, Row};
use crate::certificate::leaf::{Given, Judge, Limit, Turn};
use crate::estimate::Form;
use crate::graph::Graph;
use crate::watch::{Gather, filled};

/// For the nodes of the bottom components.
pub(super) struct Bottoms {
    pub(super) averages: Vec<(usize, Limit)>,
    pub(super) biases: Vec<Given>,
}

pub(super) fn bottoms(judge: &Judge) -> Checked<Option<Bottoms>> {
    let (frame, unit, firsts) = (judge.frame, &judge.grid.denominator, &firsts(judge)?);
    let members = (0..firsts.len()).filter_map(|node| Some((node, firsts[node]?))).gather()?;
    let opened = |node: usize, row: &Row| {
        let Some(first) = firsts[node] else { return (Form::End, Vec::new()) };
        let is_home = |target: usize| target == first || firsts[target] != Some(first);
        let edges = line(row)
            .1
            .into_iter()
            .map(|(to, source)| (if is_home(to) { GOAL } else { to }, source));
        // A loop changes no average, and leaves no row empty.
        let is_empty = row.links.iter().all(|link| !frame.weights[link.weight].lo.is_positive());
        (
            Form::Rates,
            edges
                .chain((node == first && is_empty).then_some((GOAL, Source::Number(1.0))))
                .collect(),
        )
    };
    let starts = members.iter().map(|it| it.0).gather()?;
    let solved = Sketch::new(judge, &starts, opened)?.on(frame, false)?;
    let Some(mut centre) = solved.as_ref().map(|it| it.centre((&[], 0.0))).transpose()?.flatten()
    else {
        return Ok(None);
    };
    let (centres, sign) = (centres(frame)?, nearest(&judge.unit(), unit));
    let times = centre.solve((&frame.rows.iter().map(|row| centres[row.pace]).gather()?, 0.0))?;
    let mut solve = |gains: &[f64]| {
        let (mut biases, mut averages) = (centre.solve((gains, 0.0))?, filled(0.0, gains.len())?);
        members.iter().for_each(|&(node, first)| averages[node] = biases[first] / times[first]);
        for &(node, first) in &members {
            biases[node] =
                if node == first { 0.0 } else { biases[node] - averages[node] * times[node] };
        }
        crate::Result::Ok([averages, biases])
    };
    let [average, bias] = solve(&frame.rows.iter().map(|row| sign * centres[row.gain]).gather()?)?;
    let slopes = local_slopes(judge, &bias, (sign, |node| average[node]))?;
    let mut columns = [vec![average], vec![bias]];
    for gains in slopes {
        columns.iter_mut().zip(solve(&gains)?).for_each(|(all, new)| all.push(new));
    }
    let lists = columns.map(|columns| {
        let limit = |node: usize| {
            firsts[node].map_or(Some(Limit::Unbounded), |_| guess(judge, &columns, node))
        };
        (0..firsts.len()).map(limit).collect::<Option<Vec<_>>>()
    });
    let [Some(mut averages), Some(mut biases)] = lists else { return Ok(None) };

    let (of_biases, mut residuals) =
        (judge.of_biases(&averages), filled(BigInt::ZERO, firsts.len())?);
    let mut gains = filled(0.0, firsts.len())?;
    for &(node, _) in &members {
        let guess = biases[node].parts().map_or(&[][..], |parts| parts.1);
        residuals[node] =
            of_biases.residual(Turn::of(frame, node, &biases), guess)?.unwrap_or_default();
        gains[node] = nearest(&residuals[node], &(frame.one(&frame.rows[node]) * unit));
    }
    let [_, errors] = solve(&gains)?;
    for &(node, _) in &members {
        let (Limit::Finite { offset, .. }, Some(error)) =
            (&mut biases[node], steps(errors[node], unit))
        else {
            return Ok(None);
        };
        *offset = error;
    }
    // The least that must be added to each average, with some to spare where the pace varies.
    let mut rises = filled(BigInt::ZERO, firsts.len())?;
    for &(node, first) in &members {
        let (pace, own) =
            (&frame.weights[frame.rows[node].pace], biases[node].parts().map(|it| it.0));
        let excess = judge.drift(Turn::of(frame, node, &biases), own.unwrap_or(&BigInt::ZERO)).0
            + &residuals[node];
        if excess.is_positive() && pace.lo.is_positive() {
            let rise = excess.div_ceil(&pace.lo) << u8::from(pace.lo != pace.hi);
            rises[first] = rise.max(rises[first].clone());
        }
    }
    for &(node, first) in &members {
        if let Limit::Finite { offset, .. } = &mut averages[node] {
            offset.clone_from(&rises[first]);
        }
    }
    Ok(Some(Bottoms {
        averages: members.iter().map(|&(node, _)| (node, averages[node].clone())).gather()?,
        biases: members
            .iter()
            .map(|&(node, _)| Given { node, rank: 0, limit: biases[node].clone() })
            .gather()?,
    }))
}

/// For each node of a bottom component, the first node of that.
fn firsts(judge: &Judge) -> crate::Result<Vec<Option<usize>>> {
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
    Ok(firsts)
}
