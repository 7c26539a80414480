//! How long each call goes on after a cancel, at random moments and on large models.
//!
//!     cargo bench --bench cancel [-- NAME]
//!
//! A call first runs until it ends or the horizon passes. It is then cancelled at moments spread at
//! random over that time. The delay lasts until it has returned, with its memory freed.

#[path = "../tests/common/rng.rs"]
#[allow(dead_code)]
mod rng;

use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use paralift::*;

const HORIZON: Duration = Duration::from_secs(6);
const MOMENTS: usize = 8;

type Call<'a> = Box<dyn Fn(&Budget) -> Result<Box<dyn std::any::Any>> + 'a>;

fn call<'a, T: 'static>(work: impl Fn(&Budget) -> Result<T> + 'a) -> Call<'a> {
    Box::new(move |budget| Ok(Box::new(work(budget)?)))
}

fn load(path: impl AsRef<Path>, constants: &str, budget: &Budget) -> Result<Pmc> {
    let mut options = LoadOptions::default();
    (options.constants, options.cancel) = (constants.to_owned(), budget.cancel.clone());
    Pmc::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults").join(path), &options)
}

/// The seconds until the call returned, from its start and from a cancel after `wait`.
fn run(call: &Call, wait: Duration) -> Result<(f64, f64)> {
    let (budget, (done, waiting)) = (Budget::default(), mpsc::channel::<()>());
    let (cancel, start) = (budget.cancel.clone(), Instant::now());
    let canceller = std::thread::spawn(move || {
        waiting.recv_timeout(wait).is_err().then(|| (cancel.cancel(), Instant::now()).1)
    });
    let (answer, end) = (budget.apply(|| call(&budget)), Instant::now());
    let _ = done.send(());
    let delay = canceller.join().unwrap().map_or(Duration::ZERO, |at| end.duration_since(at));
    match answer {
        Err(error) if error.kind() != ErrorKind::Interrupted => Err(error),
        _ => Ok(((end - start).as_secs_f64(), delay.as_secs_f64())),
    }
}

fn main() -> Result<()> {
    let (folder, free) = (tempfile::tempdir().unwrap(), Budget::default());
    let file = |name| folder.path().join(name);
    let claim: Property = r#"P<=0.99 [F "goal"]"#.parse()?;
    let (narrow, wide): (Region, Region) = ("*=0.4:0.41".parse()?, "*=0.1:0.9".parse()?);
    let grid = load("grid.pm", "N=2000", &free)?;
    let layers = load("distinct-coefficients.pm", "W=101,D=2000", &free)?;
    let curved = load("constraints.pm", "N=20000", &free)?;
    let (line, small) = (load("many-boxes.pm", "", &free)?, load("grid.pm", "N=500", &free)?);
    let maze = load("maze.nm", "N=700", &free)?;
    let (bytes, mut builder) = (grid.serialize()?, PmcBuilder::new());
    let half = builder.parse_polynomial("1/2")?;
    for (from, to) in (0..10_000_000).flat_map(|at| [(at, at / 2), (at, at / 3)]) {
        builder.add_edge(StateId(from), StateId(to), half)?;
    }
    grid.write_drn(file("grid.drn"))?;
    let (options, mut stepping) = (Options::default(), Options::default());
    stepping.big_step = BigStep::On;
    let mut proof = Session::verify(&small, &claim, &narrow, &options)?;
    proof.run(&free)?;
    proof.write_certificate(file("proof"), &free)?;
    let partition = || Session::partition(&line, &"P>=0.05 [F s=6]".parse()?, &wide, 1.0, &options);
    let (mut map, mut many) = (partition()?, Budget::default());
    many.regions = Some(5_000_000);
    map.run(&many)?;

    let (tiny, mesh) =
        (load("grid.pm", "N=100", &free)?, Points::grid(grid.parameters(), &wide, 1500)?);
    let swept = sweep(&load("grid.pm", "N=2", &free)?, &claim, &mesh, false, &options, &free)?;
    let table = swept.to_csv()?;

    // A model keeps what was prepared for it.
    let fresh = |pmc: &Pmc| Pmc::deserialize(&pmc.serialize()?);
    let finish = |session: Result<Session>, budget: &Budget| {
        let mut session = session?;
        session.run(budget).map(|_| session)
    };
    let ask = |pmc: &Pmc, text: &str, budget: &Budget| {
        finish(Session::verify(&fresh(pmc)?, &text.parse()?, &wide, &options), budget)
    };
    let rewrite = |pmc, how, budget: &Budget| {
        let mut options = TransformOptions::default();
        options.cancel = budget.cancel.clone();
        transform(pmc, &claim, how, &options)
    };
    let maximize = |pmc, options| {
        Session::optimize(&fresh(pmc)?, &claim, &wide, Direction::Maximize, 1e-9, options)
    };
    let calls = [
        ("load PRISM", call(|it| load("grid.pm", "N=4000", it))),
        ("load coefficients", call(|it| load("distinct-coefficients.pm", "W=101,D=10000", it))),
        ("load DRN", call(|it| load(file("grid.drn"), "", it))),
        ("build", call(|_| builder.build())),
        ("serialize", call(|_| grid.serialize())),
        ("deserialize", call(|_| Pmc::deserialize(&bytes))),
        ("write DRN", call(|_| grid.write_drn(file("out.drn")))),
        ("reduce", call(|it| rewrite(&grid, Transformation::Reduce, it))),
        ("big-step", call(|it| rewrite(&layers, Transformation::BigStep, it))),
        ("verify", call(|it| finish(Session::verify(&fresh(&grid)?, &claim, &wide, &options), it))),
        ("optimize, big-step", call(|it| finish(maximize(&layers, &stepping), it))),
        ("optimize, constraints", call(|it| finish(maximize(&curved, &options), it))),
        ("partition", call(|it| finish(partition(), it))),
        ("horizon", call(|it| ask(&small, r#"P<=0.01 [F<=100000 "goal"]"#, it))),
        ("long run", call(|it| ask(&grid, r#"S<=0.99 ["goal"]"#, it))),
        ("mdp", call(|it| ask(&maze, r#"Pmax>=0.01 [F "goal"]"#, it))),
        ("mdp, horizon", call(|it| ask(&maze, r#"P<=0.01 [F<=100000 "goal"]"#, it))),
        ("scheduler", call(|it| scheduler(&maze, &claim, &"*=1/3".parse()?, it))),
        ("plot", call(|_| map.plot_svg(&PlotOptions::default()))),
        ("bounds", call(|it| bounds(&fresh(&grid)?, &claim, &narrow, &options, it))),
        ("evaluate", call(|it| evaluate(&fresh(&layers)?, &claim, &"*=1/3".parse()?, it))),
        (
            "estimator",
            call(|it| {
                let mut wanted = EstimateOptions::default();
                wanted.states = true;
                Estimator::new(&fresh(&layers)?, &claim, &options, it)?.estimate(
                    &[[(0.4, 0.5); 2]; 64],
                    wanted,
                    it,
                )
            }),
        ),
        ("function", call(|it| function(&fresh(&small)?, &claim, &options, it)?.code(Language::C))),
        ("fraction", call(|it| function(&fresh(&tiny)?, &claim, &options, it)?.fraction(it))),
        ("sweep", call(|it| sweep(&fresh(&small)?, &claim, &mesh, true, &options, it))),
        ("grid", call(|_| Points::grid(grid.parameters(), &wide, 4000))),
        ("read CSV", call(|_| Points::from_csv(tiny.parameters(), &table))),
        ("write CSV", call(|_| swept.to_csv())),
        ("heat map", call(|_| swept.plot_svg(&PlotOptions::default()))),
        ("review", call(|it| review(&fresh(&curved)?, &claim, &"*=0:2".parse()?, it))),
        ("certify", call(|it| proof.write_certificate(file("again"), it))),
        ("check", call(|it| check_certificate(&small, &claim, &narrow, file("proof"), it))),
    ];
    report(&calls)
}

fn report(calls: &[(&str, Call)]) -> Result<()> {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let (mut rng, mut overall) = (rng::Rng::new(1), 0.0_f64);
    println!("{:24}{:>10}{:>14}", "", "runs for", "worst delay");
    for (name, call) in calls.iter().filter(|(name, _)| name.contains(&wanted)) {
        let (seconds, mut worst) = run(call, HORIZON)?;
        for part in 0..MOMENTS {
            let share = (part as f64 + rng.below(1000) as f64 / 1000.0) / MOMENTS as f64;
            worst = worst.max(run(call, Duration::from_secs_f64(share * seconds))?.1);
        }
        println!("{name:24}{seconds:8.2} s{:11.0} ms", 1e3 * worst);
        overall = overall.max(worst);
    }
    println!("the worst delay is {:.0} ms", 1e3 * overall);
    Ok(())
}
