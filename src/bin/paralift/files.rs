//! Keeps a command from writing over a file that it reads.

use std::path::{Path, PathBuf};

use crate::args::{Command, Prop, Question, Scheduling};

pub fn keep_inputs(command: &Command) -> Result<(), String> {
    let (outputs, mut inputs) = match command {
        Command::Transform(args) => {
            (vec![("--out", Some(&args.out))], vec![property(&args.property)])
        }
        Command::Verify(args) => (
            vec![("--certificate", args.certificate.as_ref()), scheduler(&args.scheduling)],
            asked(&args.question),
        ),
        Command::Optimize(args) => (vec![scheduler(&args.scheduling)], asked(&args.question)),
        Command::Eval(args) => (
            vec![scheduler(&args.scheduling)],
            named("point", &args.at).into_iter().chain([property(&args.property)]).collect(),
        ),
        Command::Partition(args) => {
            let mut inputs = asked(&args.question);
            inputs.extend(named("point", &args.plot_at));
            (vec![("--plot", args.plot.as_ref())], inputs)
        }
        _ => return Ok(()),
    };
    inputs.push(("model", &command.common().model));
    for (option, output) in
        outputs.into_iter().filter_map(|(option, path)| Some((option, identity(path?)?)))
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
    named("region", &question.region).into_iter().chain([property(&question.property)]).collect()
}

fn property(Prop { prop }: &Prop) -> Input<'_> {
    ("property", prop.strip_prefix('@').unwrap_or(prop).as_ref())
}

fn named<'a>(what: &'static str, argument: &'a Option<String>) -> Option<Input<'a>> {
    Some((what, argument.as_ref()?.strip_prefix('@')?.as_ref()))
}

/// The same for all names of a regular file. A terminal or a pipe may be read and written.
fn identity(path: &Path) -> Option<impl PartialEq + use<>> {
    let file = path.metadata().ok().filter(|file| file.is_file())?;
    #[cfg(unix)]
    return Some((
        std::os::unix::fs::MetadataExt::dev(&file),
        std::os::unix::fs::MetadataExt::ino(&file),
    ));
    #[cfg(not(unix))]
    Some((file.len(), path.canonicalize().ok()?))
}
