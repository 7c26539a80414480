//! Maps with planes, against the oracle.

use paralift::{HalfSpace, Label, LabelledBox, Stop};

use crate::common::{Case, Rng, q, sketch, to_library};
use crate::random::{bounds_near, for_cases, values, zoom};
use crate::*;

fn map(model: &Model, bound: &str, region: &Region, coverage: f64, options: &Options) -> Session {
    let mut options = options.clone();
    options.planes = true;
    Session::partition(&model.build(), &property(model, bound), region, coverage, &options).unwrap()
}

/// The corners of a box, and where its edges meet the plane, with points a hair to each side.
fn near_plane(one: &LabelledBox, half: &HalfSpace) -> Vec<Vec<Q>> {
    let slopes = Vec::from_iter(half.slopes.iter().map(from_library));
    let mut points = Vec::new();
    for bits in 0..1 << slopes.len() {
        let ends = one.ranges.iter().enumerate();
        let corner =
            Vec::from_iter(ends.map(|(at, (lo, hi))| from_library([lo, hi][bits >> at & 1])));
        let height: Q = slopes.iter().zip(&corner).map(|(slope, x)| slope * x).sum();
        for at in (0..slopes.len()).filter(|&at| bits >> at & 1 == 0 && slopes[at] != q(0, 1)) {
            let crossing = &corner[at] + (from_library(&half.at_most) - &height) / &slopes[at];
            for hair in [-1, 0, 1].map(|sign| q(sign, 1 << 60)) {
                let mut point = corner.clone();
                point[at] = &crossing + hair;
                let is_inside =
                    corner[at] <= point[at] && point[at] <= from_library(&one.ranges[at].1);
                points.extend(is_inside.then_some(point));
            }
        }
        points.push(corner);
    }
    points
}

/// Returns the number of points that lay in a half-space.
fn check_planes(case: &Case, options: &Options, rng: &mut Rng) -> usize {
    let values = values(case);
    let sample = values.get(rng.below(values.len().max(1))).cloned();
    let bound = rng.pick(&bounds_near(sample.as_slice()));
    let mut session = map(&case.model, &bound, &case.region(), 1.0, options);
    let shares = session.run(&at_most(rng.pick(&[1, 8, 40]))).unwrap().shares;
    assert!(
        (shares.holds + shares.violated + shares.ill_defined + shares.unknown - 1.0).abs() < 1e-9
    );
    let truth = |point: &[Q]| match case.model.value_at(point) {
        Some(value) if meets(&value, &bound) => Label::Holds,
        Some(_) => Label::Violated,
        None => Label::IllDefined,
    };
    let label =
        |point: &[Q]| session.label_at(&case.model.point_text(point).parse().unwrap()).unwrap();
    let mut count = 0;
    for one in session
        .undecided()
        .filter(|it| it.holds_where.is_some() || it.violated_where.is_some())
        .take(3)
    {
        for (proved, half) in
            [(Label::Holds, &one.holds_where), (Label::Violated, &one.violated_where)]
        {
            let Some(half) = half else { continue };
            for point in near_plane(&one, half).iter().filter(|it| case.contains(it)) {
                if half.contains(&Vec::from_iter(point.iter().map(to_library))) {
                    assert_eq!(
                        (truth(point), label(point)),
                        (proved, proved),
                        "{bound} at {point:?}"
                    );
                    count += 1;
                } else {
                    assert!(
                        [truth(point), Label::Unknown].contains(&label(point)),
                        "{bound} at {point:?}"
                    );
                }
            }
        }
    }
    for point in &case.points {
        let (truth, label) = (truth(point), label(point));
        assert!(
            label == truth || label == Label::Unknown && truth != Label::IllDefined,
            "{point:?}"
        );
    }
    count
}

#[test]
fn points_on_both_sides_of_a_plane_have_the_labels_that_they_are_given() {
    let count = std::cell::Cell::new(0);
    for_cases(400, |case, options, rng| {
        let case = match rng.below(4) {
            0 => case.clone().of_any_kind(rng),
            1 => case.clone().with_freedom(rng),
            _ => case.clone(),
        };
        let case = if rng.percent(50) { zoom(&case, rng) } else { case };
        count.set(count.get() + check_planes(&case, options, rng));
        true
    });
    assert!(count.get() > 500, "{}", count.get());
}

/// On the unit square, pq <= 1/4 has the area (1 + ln 4)/4.
#[test]
fn shares_stay_below_the_true_areas_and_take_fewer_boxes() {
    let (model, square) = (sketch(&["p > 1, 1-p > bad", "q > good, 1-q > bad"]), region("0<=*<=1"));
    let (area, options) = ((1.0 + 4_f64.ln()) / 4.0, Options::default());
    let mut session = map(&model, "<=1/4", &square, 0.9999, &options);
    for _ in 0..100 {
        let shares = session.run(&at_most(10)).unwrap().shares;
        assert!(shares.holds <= area && shares.violated <= 1.0 - area, "{shares:?}");
    }
    let outcome = session.run(&at_most(2000)).unwrap();
    assert!(outcome.stop == Stop::Done && outcome.shares.unknown <= 1e-4);
    let mut boxes =
        Session::partition(&model.build(), &property(&model, "<=1/4"), &square, 0.9999, &options)
            .unwrap();
    assert_ne!(boxes.run(&at_most(5 * outcome.regions)).unwrap().stop, Stop::Done);
}

/// `z` comes after the target, and still decides which points are well-defined.
#[test]
fn a_point_needs_a_value_for_just_the_parameters_that_the_region_varies() {
    let text = "dtmc const double p; const double z; module m s : [0..3];
        [] s=0 -> p : (s'=1) + 1-p : (s'=2); [] s=1 -> z : (s'=3) + 1-z : (s'=2); [] s>1 -> true; endmodule";
    let pmc = paralift::Pmc::from_bytes(text, &Default::default()).unwrap();
    let label = |ranges: &str, point: &str| {
        let (claim, options) = ("P<=0.5 [F s=1]".parse().unwrap(), Options::default());
        let mut map = Session::partition(&pmc, &claim, &region(ranges), 0.9, &options).unwrap();
        map.run(&at_most(1000)).unwrap();
        map.label_at(&point.parse().unwrap()).map_err(|error| error.to_string())
    };
    assert!(label("p=0:1, z=-1:1", "p=0.2").unwrap_err().contains("`z`"));
    assert_eq!(label("p=0:1, z=-1:1", "p=0.2, z=-1"), Ok(Label::IllDefined));
    assert_eq!(label("p=0:1, z=1", "p=0.2"), Ok(Label::Holds));
    assert!(label("p=0:1, z=1", "*=0.2").unwrap_err().contains("outside"));
    assert_eq!(label("p=0:1", "*=0.2"), Ok(Label::Holds));
}

/// p + 2q <= 1 is a triangle with the area 1/4.
#[test]
fn one_box_maps_a_linear_value() {
    let model = sketch(&["(p+2*q)/3 > good, 1-(p+2*q)/3 > bad"]);
    let mut session = map(&model, "<=1/3", &region("0.0<=*<=1"), 0.999, &Options::default());
    let outcome = session.run(&at_most(1)).unwrap();
    assert!((0.2499..=0.25).contains(&outcome.shares.holds), "{outcome:?}");
    assert!((0.7499..=0.75).contains(&outcome.shares.violated), "{outcome:?}");
    let label = |point: &str| session.label_at(&point.parse().unwrap());
    let labels = ["p=0.5,q=0.24", "p=0.5,q=0.26"].map(|it| label(it).unwrap());
    assert_eq!(labels, [Label::Holds, Label::Violated]);
    assert!(label("p=2,q=0").is_err() && label("p=0").is_err());
}
