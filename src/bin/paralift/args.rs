//! The commands and their options. The doc comments here are the text of `--help`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;
use paralift::{BigStep, Options, Splitting};

use crate::help;
use crate::parsers::{axes, bytes, input, output, seconds, text};

/// Sound verification of parametric Markov models
#[derive(Parser)]
#[command(name = "paralift", version, after_help = help::PROGRAM, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub task: Task,
}

#[derive(Subcommand)]
pub enum Task {
    #[command(flatten)]
    OnModel(Box<Command>),
    /// Print the script that completes these commands in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: Shell },
}

#[derive(Subcommand)]
pub enum Command {
    /// Prove a property on a region, or find a point where it fails
    #[command(after_help = help::VERIFY)]
    Verify(Verify),
    /// Enclose the least or the largest value on a region
    #[command(after_help = help::OPTIMIZE)]
    Optimize(Optimize),
    /// Split a region into boxes where a property holds and where it fails
    #[command(after_help = help::PARTITION)]
    Partition(Partition),
    /// Bound the value on a region with one estimate, without splitting
    #[command(after_help = help::BOUNDS)]
    Bounds(Bounds),
    /// Compute the exact value at a point
    #[command(after_help = help::EVAL)]
    Eval(Eval),
    /// Compute the values and gradients on a grid or at the points of a CSV file
    #[command(after_help = help::SWEEP)]
    Sweep(Sweep),
    /// Give the value as a formula of the parameters, or as code
    #[command(after_help = help::FUNCTION)]
    Function(Function),
    /// Reduce a model for a property, and write it as DRN
    #[command(after_help = help::TRANSFORM)]
    Transform(Transform),
    /// Check a certificate in exact arithmetic, without the solver
    #[command(after_help = help::CHECK)]
    Check(Check),
    /// Show the size, parameters, labels and rewards of a model
    #[command(after_help = help::INFO)]
    Info(Common),
}

impl Command {
    pub fn checkpoint(&self) -> Option<&PathBuf> {
        match self {
            Self::Verify(Verify { refinement, .. })
            | Self::Optimize(Optimize { refinement, .. })
            | Self::Partition(Partition { refinement, .. }) => refinement.checkpoint.as_ref(),
            _ => None,
        }
    }

    pub fn common(&self) -> &Common {
        match self {
            Self::Verify(Verify { common, .. })
            | Self::Optimize(Optimize { common, .. })
            | Self::Partition(Partition { common, .. })
            | Self::Bounds(Bounds { common, .. })
            | Self::Eval(Eval { common, .. })
            | Self::Sweep(Sweep { common, .. })
            | Self::Function(Function { common, .. })
            | Self::Transform(Transform { common, .. })
            | Self::Check(Check { common, .. })
            | Self::Info(common) => common,
        }
    }
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub question: Question,
    /// The certificate that verify, optimize or partition wrote
    #[arg(long, value_name = "FILE", value_parser = input())]
    pub certificate: PathBuf,
    /// Answer "unknown" once the numbers of the proof take this much, such as 500M or 2G
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = "Limits")]
    pub max_memory: Option<usize>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub certifying: Certifying,
    #[command(flatten)]
    pub scheduling: Scheduling,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub refinement: Refinement,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("direction").required(true))]
pub struct Optimize {
    #[command(flatten)]
    pub question: Question,
    /// Seek the largest value
    #[arg(long, group = "direction")]
    pub max: bool,
    /// Seek the least value
    #[arg(long, group = "direction")]
    pub min: bool,
    /// The gap between the bounds at which to stop, relative to the lower one
    #[arg(long, value_name = "GAP", default_value = "1e-6", allow_negative_numbers = true)]
    pub precision: f64,
    /// Count only the points at which this bound holds; it is given like --prop and may be repeated
    #[arg(long, value_name = "BOUND", value_parser = text())]
    pub subject_to: Vec<String>,
    #[command(flatten)]
    pub certifying: Certifying,
    #[command(flatten)]
    pub scheduling: Scheduling,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub refinement: Refinement,
}

#[derive(Args)]
pub struct Partition {
    #[command(flatten)]
    pub question: Question,
    /// The share of the region to decide
    #[arg(long, value_name = "SHARE", default_value = "0.99", allow_negative_numbers = true)]
    pub coverage: f64,
    /// Also decide the parts of boxes that lie beyond a plane; much faster with many parameters
    #[arg(long, conflicts_with = "plain")]
    pub planes: bool,
    /// Tell the label of this point, or @FILE; may be given more than once
    #[arg(long, value_name = "POINT", value_parser = text())]
    pub at: Vec<String>,
    #[command(flatten)]
    pub certifying: Certifying,
    #[command(flatten)]
    pub picture: Picture,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub refinement: Refinement,
}

#[derive(Args)]
pub struct Certifying {
    /// Write the evidence for the answer into this file, for check
    #[arg(long, value_name = "FILE", value_parser = output(), value_hint = ValueHint::FilePath)]
    pub certificate: Option<PathBuf>,
    /// Give the certificate up once it takes this much, such as 500M or 2G [default: 4G]
    #[arg(long, value_name = "BYTES", value_parser = bytes, requires = "certificate", help_heading = "Limits")]
    pub max_certificate_size: Option<usize>,
}

#[derive(Args)]
pub struct Picture {
    /// Put these parameters on a logarithmic scale, where each decade counts the same, such as p,q
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub log: Vec<String>,
    /// Draw the answer into this file: a PNG if it ends in .png, and else SVG
    #[arg(long, value_name = "FILE", value_parser = output(), value_hint = ValueHint::FilePath)]
    pub plot: Option<PathBuf>,
    /// The parameters of the plot's axes [default: the first two]
    #[arg(long, value_name = "X[,Y]", value_parser = axes, requires = "plot")]
    pub plot_axes: Option<Axes>,
    /// Where the plot fixes the other parameters, or @FILE [default: in the middle]
    #[arg(long, value_name = "POINT", value_parser = text(), requires = "plot")]
    pub plot_at: Option<String>,
}

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub question: Question,
    /// Cut each range of the region into so many steps, which takes one value more [default: 20]
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,
    /// Take the points from this file, whose header names the parameters
    #[arg(long, value_name = "FILE.csv", value_parser = input())]
    #[arg(conflicts_with_all = ["region", "discrete", "steps"])]
    pub points: Option<PathBuf>,
    /// Add the derivative along each parameter
    #[arg(long)]
    pub gradient: bool,
    #[command(flatten)]
    pub picture: Picture,
    /// Draw the values on a logarithmic scale
    #[arg(long, requires = "plot")]
    pub log_value: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub solver: Solver,
}

#[derive(Args)]
pub struct Function {
    #[command(flatten)]
    pub property: Prop,
    /// Give straight-line code, which also serves where the fraction is too large
    #[arg(long, value_name = "LANGUAGE")]
    pub code: Option<Language>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Bounds {
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub method: Method,
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    pub property: Prop,
    /// The point, such as 'p=1/2, *=0.3', or @FILE
    #[arg(long, value_name = "POINT", value_parser = text())]
    pub at: Option<String>,
    /// Also list the value of every state, with its variables
    #[arg(long)]
    pub states: bool,
    #[command(flatten)]
    pub scheduling: Scheduling,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Transform {
    #[command(flatten)]
    pub property: Prop,
    /// The file to write, compressed if it ends in .gz or .xz; - is standard output
    #[arg(long, value_name = "FILE.drn", value_parser = output(), value_hint = ValueHint::FilePath)]
    pub out: PathBuf,
    /// Replace parameters that occur only together, such as in p*q, by one, in place of big-step
    #[arg(long, conflicts_with_all = ["plain", "big_step"])]
    pub merge: bool,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub method: Method,
}

#[derive(Args)]
pub struct Common {
    /// A PRISM, JANI or DRN file, which may be compressed with gzip or xz; - is standard input
    #[arg(value_parser = input())]
    pub model: PathBuf,
    /// Values for undefined constants, such as N=16,MAX=2; other double constants are parameters
    #[arg(long = "const", value_name = "VALUES")]
    pub constants: Vec<String>,
    /// Make parameters of constants that have a value in the model, such as mu,gamma
    #[arg(long = "param", value_name = "NAMES", value_delimiter = ',')]
    pub parameters: Vec<String>,
    /// Print one JSON object on one line
    #[arg(long)]
    pub json: bool,
    /// Fail on any warning, and on a verdict that is vacuous
    #[arg(long)]
    pub strict: bool,
    /// Answer "unknown" after this time, loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    #[arg(allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub threads: Option<usize>,
    /// Refuse a model with more states [default: 50000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_states: Option<usize>,
}

#[derive(Args)]
pub struct Scheduling {
    /// Write the scheduler at the witness or the point into this file
    #[arg(long, value_name = "FILE.csv", value_parser = output(), value_hint = ValueHint::FilePath)]
    pub scheduler: Option<PathBuf>,
}

#[derive(Args)]
pub struct Prop {
    /// A property such as 'P<=0.2 [F "error"]', a file of them, or a name in a JANI model; may be given more than once [default: all in a JANI model]
    #[arg(long, value_name = "PROPERTY", value_parser = text(), value_hint = ValueHint::FilePath)]
    pub prop: Vec<String>,
    /// Of those, ask only the one with this name or number; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
}

#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    pub property: Prop,
    /// The parameters' ranges, such as '0.1<=p<=9/10, 0<=*<=1' (* is all others), or @FILE
    #[arg(long, value_parser = text(), allow_hyphen_values = true)]
    pub region: Option<String>,
    /// The parameters that take only integers, such as a,b
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub discrete: Vec<String>,
}

#[derive(Args)]
pub struct Method {
    /// Whether to apply the big-step transformation
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = "Method")]
    big_step: When,
    /// Keep to the interval chain of the model as given, with big-step only if it is "on"
    #[arg(long, help_heading = "Method")]
    pub plain: bool,
}

#[derive(Args)]
pub struct Refinement {
    /// Answer "unknown" after estimating this many boxes
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_regions: Option<u64>,
    /// Answer "unknown" once boxes and solvers take this much, such as 500M or 2G
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = "Limits")]
    pub max_memory: Option<usize>,
    /// Save the work in this file, now and then and at the end; if it exists, go on from it
    #[arg(long, value_name = "FILE", value_parser = output(), value_hint = ValueHint::FilePath)]
    pub checkpoint: Option<PathBuf>,
    /// The time between two saves
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    #[arg(requires = "checkpoint", allow_negative_numbers = true)]
    pub checkpoint_every: Duration,
    #[command(flatten)]
    solver: Solver,
    /// How to choose the parameter to split
    #[arg(long, value_name = "RULE", default_value = "estimate", help_heading = "Method")]
    split: Rule,
}

#[derive(Args)]
pub struct Solver {
    #[command(flatten)]
    method: Method,
    /// Do not use the processor's vector instructions
    #[arg(long, help_heading = "Method")]
    no_simd: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    Python,
    C,
}

#[derive(Clone, Default)]
pub struct Axes {
    pub x: Option<String>,
    pub y: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum When {
    Auto,
    On,
    Off,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    Estimate,
    RoundRobin,
}

impl Common {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.threads, options.strict) = (self.threads.unwrap_or(0), self.strict);
        options
    }
}

impl Method {
    pub fn big_step(&self) -> BigStep {
        match self.big_step {
            When::Auto => BigStep::Auto,
            When::On => BigStep::On,
            When::Off => BigStep::Off,
        }
    }

    pub fn options(&self, common: &Common) -> Options {
        let mut options = common.options();
        options.big_step = self.big_step();
        options.plain = self.plain;
        options
    }
}

impl Solver {
    pub fn options(&self, common: &Common) -> Options {
        let mut options = self.method.options(common);
        options.vectorize = !self.no_simd;
        options
    }
}

impl Refinement {
    pub fn options(&self, common: &Common) -> Options {
        let mut options = self.solver.options(common);
        options.splitting = match self.split {
            Rule::Estimate => Splitting::Estimate,
            Rule::RoundRobin => Splitting::RoundRobin,
        };
        options
    }
}
