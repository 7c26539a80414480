//! Keeps a command from writing over a file that it reads, and from using a standard stream twice.

use std::path::{Path, PathBuf};

use crate::args::{Certifying, Command, Picture, Prop, Question, Scheduling};
use crate::parsers::{STANDARD_INPUT, STANDARD_OUTPUT};

/// The files that a command writes, each with its option.
pub fn outputs(command: &Command) -> Vec<(&'static str, &PathBuf)> {
    let all = match command {
        Command::Transform(args) => vec![("--out", Some(&args.out))],
        Command::Verify(args) => vec![certificate(&args.certifying), scheduler(&args.scheduling)],
        Command::Optimize(args) => vec![certificate(&args.certifying), scheduler(&args.scheduling)],
        Command::Eval(args) => vec![scheduler(&args.scheduling)],
        Command::Partition(args) => {
            vec![certificate(&args.certifying), ("--plot", args.picture.plot.as_ref())]
        }
        Command::Sweep(args) => vec![("--plot", args.picture.plot.as_ref())],
        _ => Vec::new(),
    };
    let all = all.into_iter().chain([("--checkpoint", command.checkpoint())]);
    all.filter_map(|(option, path)| Some((option, path?))).collect()
}

fn certificate(args: &Certifying) -> (&'static str, Option<&PathBuf>) {
    ("--certificate", args.certificate.as_ref())
}

/// Then the answer goes to standard error.
pub fn takes_standard_output(command: &Command) -> bool {
    outputs(command).iter().any(|(_, output)| *output == Path::new(STANDARD_OUTPUT))
}

fn inputs(command: &Command) -> Vec<Input<'_>> {
    let mut inputs = match command {
        Command::Bounds(args) => asked(&args.question),
        Command::Function(args) => properties(&args.property),
        Command::Check(args) => {
            [asked(&args.question), vec![("certificate", &*args.certificate)]].concat()
        }
        Command::Transform(args) => properties(&args.property),
        Command::Verify(args) => asked(&args.question),
        Command::Optimize(args) => [asked(&args.question), listed(&args.subject_to)].concat(),
        Command::Eval(args) => [properties(&args.property), named("point", &args.at)].concat(),
        Command::Partition(args) => {
            [asked(&args.question), named("point", &args.at), sliced(&args.picture)].concat()
        }
        Command::Sweep(args) => {
            let points = args.points.iter().map(|path| ("points", &**path)).collect();
            [asked(&args.question), points, sliced(&args.picture)].concat()
        }
        Command::Info(_) => Vec::new(),
    };
    inputs.push(("model", &command.common().model));
    inputs
}

pub fn refuse_clashes(command: &Command) -> Result<(), String> {
    let inputs = inputs(command);
    let mut readers = inputs.iter().filter(|it| it.1 == Path::new(STANDARD_INPUT)).map(|it| it.0);
    if let (Some(one), Some(other)) = (readers.next(), readers.next()) {
        return Err(format!("standard input cannot give both the {one} and the {other}"));
    }
    let writers =
        outputs(command).into_iter().filter(|it| it.1 == Path::new(STANDARD_OUTPUT)).map(|it| it.0);
    let mut writers = writers.chain(command.common().json.then_some("--json"));
    if let (Some(one), Some(other)) = (writers.next(), writers.next()) {
        return Err(format!("standard output cannot take both {one} and {other}"));
    }
    let targets = outputs(command);
    for (at, &(option, path)) in targets.iter().enumerate() {
        let is_same = |other: &Path| {
            identity(path).map_or(!path.exists() && spelling(path) == spelling(other), |own| {
                identity(other) == Some(own)
            })
        };
        if let Some((other, _)) = targets[..at].iter().find(|it| is_same(it.1)) {
            return Err(format!("{other} and {option} cannot both write {}", path.display()));
        }
    }
    for (option, output) in
        outputs(command).into_iter().filter_map(|(option, path)| Some((option, identity(path)?)))
    {
        if let Some((what, path)) =
            inputs.iter().find(|(_, input)| identity(input).as_ref() == Some(&output))
        {
            return Err(format!("{option} would overwrite the {what} {}", path.display()));
        }
    }
    Ok(())
}

fn scheduler(args: &Scheduling) -> (&'static str, Option<&PathBuf>) {
    ("--scheduler", args.scheduler.as_ref())
}

/// What a file holds, and its path.
type Input<'a> = (&'static str, &'a Path);

fn asked(question: &Question) -> Vec<Input<'_>> {
    [named("region", &question.region), properties(&question.property)].concat()
}

fn sliced(picture: &Picture) -> Vec<Input<'_>> {
    named("point", &picture.plot_at)
}

fn properties(argument: &Prop) -> Vec<Input<'_>> {
    listed(&argument.prop)
}

fn listed(properties: &[String]) -> Vec<Input<'_>> {
    properties.iter().map(|it| ("property", it.strip_prefix('@').unwrap_or(it).as_ref())).collect()
}

fn named<'a>(
    what: &'static str,
    arguments: impl IntoIterator<Item = &'a String>,
) -> Vec<Input<'a>> {
    arguments.into_iter().filter_map(|it| Some((what, it.strip_prefix('@')?.as_ref()))).collect()
}

/// The same for the names of a file that does not exist yet.
fn spelling(path: &Path) -> PathBuf {
    let whole = Path::new(".").join(path);
    let resolved = || Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?));
    resolved().unwrap_or(whole)
}

/// The same for all names of a regular file. A terminal or a pipe may be read and written.
fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    let path = if path == Path::new(STANDARD_INPUT) { Path::new("/dev/stdin") } else { path };
    let file = path.metadata().ok().filter(|file| file.is_file())?;
    #[cfg(unix)]
    return Some((
        std::os::unix::fs::MetadataExt::dev(&file),
        std::os::unix::fs::MetadataExt::ino(&file),
    ));
    #[cfg(not(unix))]
    Some((file.len(), path.canonicalize().ok()?))
}
