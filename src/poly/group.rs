//! Parameters that occur only together: all of some polynomials are polynomials in one function
//! `t = f(p, q)` of them, and in the other parameters.
//!
//! `f` is affine in each of `p` and `q`. A larger group comes from pairs, as `t` can merge again. The search
//! may miss a group, and never invents one: each polynomial is rewritten, and compared with the given one.

use std::collections::BTreeMap;

use super::{ParamId, Polynomial, Term};
use crate::error::Result;
use crate::number::{Interval, Rational};
use crate::watch::{self, Gather, List};

/// No group has more members.
pub(crate) const MAX_MEMBERS: usize = 16;
/// The parameters of a polynomial with more terms, or a higher degree, do not merge.
const MAX_TERMS: usize = 256;
const MAX_DEGREE: u32 = 32;

/// `kept` comes to stand for `a·kept + b·gone + c·kept·gone`, which depends on both.
#[derive(Clone, Debug)]
struct Pair {
    kept: ParamId,
    gone: ParamId,
    function: Polynomial,
}

/// Parameters that count only through one function of them, which is affine in each.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// Ascending. The first comes to stand for the function.
    pub(crate) members: Vec<ParamId>,
    pairs: Vec<Pair>,
}

/// A corner of a box: for each member, whether it is at its upper end.
pub(crate) type Corner = BTreeMap<ParamId, bool>;

/// `None` if the polynomials grow over the limits.
fn within_limits<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if !error.is_stop() => Ok(None),
        other => other.map(Some),
    }
}

impl Pair {
    /// With the function that `polynomial` shows as a coefficient of the other parameters, if any does.
    fn guess(polynomial: &Polynomial, kept: ParamId, gone: ParamId) -> Result<Option<Self>> {
        watch::claim(2 * polynomial.bytes())?;
        let mut coefficients = BTreeMap::<Vec<_>, Vec<_>>::new();
        for term in polynomial.terms() {
            let (own, others): (Vec<_>, _) =
                term.powers().iter().copied().partition(|it| it.0 == kept || it.0 == gone);
            if !own.is_empty() {
                let own = Term::new(term.coefficient.clone(), own);
                coefficients.entry(others).or_default().push(own);
            }
        }
        let is_affine =
            |terms: &Vec<Term>| terms.iter().flat_map(Term::powers).all(|power| power.1 == 1);
        let function = coefficients.into_values().find(is_affine).map(Polynomial::collect);
        Ok(function.filter(|it| it.parameters().len() == 2).map(|it| {
            let function = it.scaled(&(Rational::ONE / it.terms()[0].coefficient()));
            Self { kept, gone, function }
        }))
    }

    /// The polynomial that gives `given` once the function is put in for `kept`, if there is one.
    fn rewrite(&self, given: &Polynomial) -> Result<Option<Polynomial>> {
        // With `gone` fixed at 0 or 1, the function is `offset + slope · kept`, which can be inverted.
        for fixed in [Rational::ZERO, Rational::ONE] {
            let value = |it| (it == self.gone).then_some(&fixed);
            let line = self.function.restricted(value)?;
            let Some(slope) = line.terms().last().filter(|it| it.degree() == 1) else { continue };
            let offset = &line - &Polynomial::collect([slope.clone()]);
            let inverse = (&Polynomial::parameter(self.kept) - &offset)
                .scaled(&(Rational::ONE / slope.coefficient()));
            let both = || {
                let new = given.restricted(value)?.substituted(self.kept, &inverse)?;
                Ok((new.substituted(self.kept, &self.function)? == *given).then_some(new))
            };
            return within_limits(both()).map(Option::flatten);
        }
        Ok(None)
    }

    /// Rewrites all of `polynomials`, or none.
    fn merge(
        polynomials: &mut Vec<Polynomial>,
        [kept, gone]: [ParamId; 2],
    ) -> Result<Option<Self>> {
        let guess = polynomials.iter().find_map(|it| Self::guess(it, kept, gone).transpose());
        let Some(pair) = guess.transpose()? else { return Ok(None) };
        let mut new = Vec::new();
        for polynomial in &*polynomials {
            let Some(rewritten) = pair.rewrite(polynomial)? else { return Ok(None) };
            new.try_push(rewritten)?;
        }
        *polynomials = new;
        Ok(Some(pair))
    }
}

impl Group {
    /// The disjoint groups among the first `count` parameters.
    pub(crate) fn all_in(polynomials: &[&Polynomial], count: usize) -> Result<Vec<Self>> {
        let mut places = watch::filled(Vec::new(), count)?;
        for (at, polynomial) in polynomials.iter().enumerate() {
            watch::claim(polynomial.bytes())?;
            let own = polynomial.parameters().into_iter().filter(|it| it.index() < count);
            own.into_iter().try_for_each(|it| places[it.index()].try_push(at))?;
        }
        // The members of a group occur in the same polynomials.
        let mut order = (0..count).filter(|&at| !places[at].is_empty()).gather()?;
        order.sort_by_key(|&at| &places[at]);
        let mut groups = Vec::new();
        let classes = order.chunk_by(|&a, &b| places[a] == places[b]);
        for class in classes.flat_map(|it| it.chunks(MAX_MEMBERS)).filter(|it| it.len() > 1) {
            let shared = places[class[0]].iter().map(|&at| polynomials[at]);
            if shared.clone().all(|it| it.terms().len() <= MAX_TERMS && it.degree() <= MAX_DEGREE) {
                let shared = shared.map(Polynomial::copy).try_gather()?;
                groups.try_extend(Self::among(class, shared)?)?;
            }
        }
        Ok(groups)
    }

    fn among(class: &[usize], mut polynomials: Vec<Polynomial>) -> Result<Vec<Self>> {
        let alone = |&at: &usize| Self { members: vec![ParamId::at(at)], pairs: Vec::new() };
        let mut groups: Vec<Self> = class.iter().map(alone).collect();
        'again: loop {
            for (first, second) in (0..groups.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let leaders = [first, second].map(|at| groups[at].members[0]);
                if let Some(pair) = Pair::merge(&mut polynomials, leaders)? {
                    let Self { members, pairs } = groups.remove(second);
                    groups[first].pairs.extend(pairs.into_iter().chain([pair]));
                    groups[first].members.extend(members);
                    groups[first].members.sort_unstable();
                    continue 'again;
                }
            }
            groups.retain(|group| group.members.len() > 1);
            return Ok(groups);
        }
    }

    /// With the first member in place of the function, if `given` depends on the members only through that.
    pub(crate) fn rewrite(&self, given: &Polynomial) -> Result<Option<Polynomial>> {
        self.pairs.iter().try_fold(Some(given.copy()?), |so_far, pair| match so_far {
            Some(polynomial) => pair.rewrite(&polynomial),
            None => Ok(None),
        })
    }

    pub(crate) fn function(&self) -> Result<Polynomial> {
        let mut pairs = self.pairs.iter().rev();
        pairs.try_fold(Polynomial::parameter(self.members[0]), |outer, pair| {
            outer.substituted(pair.kept, &pair.function)
        })
    }

    /// The corners of a box at which the function is least and largest. A pair's function is affine in each
    /// of two parts that share no member, so it has its extremes where both parts have theirs.
    pub(crate) fn extremes(&self, sides: &[Interval<Rational>]) -> [Corner; 2] {
        let ends = |&member: &ParamId| {
            let Interval { lo, hi } = sides[member.index()].clone();
            (member, [(lo, false), (hi, true)].map(|(at, end)| (at, Corner::from([(member, end)]))))
        };
        let mut parts: BTreeMap<_, _> = self.members.iter().map(ends).collect();
        for Pair { kept, gone, function } in &self.pairs {
            let mut corners = Vec::new();
            for (x, y) in parts[kept].iter().flat_map(|x| parts[gone].iter().map(move |y| (x, y))) {
                let value = |term: &Term| {
                    let factors = term.powers().iter().map(|it| if it.0 == *kept { x } else { y });
                    factors.fold(term.coefficient.clone(), |product, factor| product * &factor.0)
                };
                let corner = x.1.iter().chain(&y.1).map(|(&member, &end)| (member, end)).collect();
                corners.push((function.terms().iter().map(value).sum::<Rational>(), corner));
            }
            corners.sort();
            parts.insert(*kept, [corners[0].clone(), corners[3].clone()]);
        }
        parts[&self.members[0]].clone().map(|(_, corner)| corner)
    }
}
