//! The command line: arguments, what is printed, and the exit status. It is no part of the library's interface.

mod answer;
mod bench;
mod binding;
mod calibrate;
mod caller;
mod check;
mod choice;
mod compare;
mod convert;
mod counts;
mod explain;
mod export;
mod failures;
mod figure_style;
mod forecast;
mod generate;
mod help;
mod info;
mod input;
mod json;
mod population;
mod preview;
mod progress;
mod proof;
mod questions;
mod results;
mod run;
mod solve;
mod solvers;
mod submit;
mod values;
mod verify;
mod watch;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::race::cadical;
use crate::system::program::Wsp;
use crate::system::{interrupt, supervisor};
use progress::report_error;

const AFTER_HELP: &str = "\
Examples:
  wsp run quick                                      calibrate, solve and draw, in seconds
  wsp generate -k 18 -n 180 --am3 18 --sod 36 | wsp solve -
  wsp explain process.yaml                           why is there no plan?
  wsp repair process.yaml                            what is the least that must change?

Exit status: 0 answered, 1 violations or failed runs, 2 bad input or usage, 3 unknown or not final.";

/// Solves, generates and benchmarks the Workflow Satisfiability Problem.
#[derive(Parser)]
#[command(name = "wsp", version, after_help = AFTER_HELP)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::SolveCommand),
    Check(check::CheckCommand),
    Verify(verify::VerifyCommand),
    Explain(explain::ExplainCommand),
    Repair(questions::RepairCommand),
    Resilience(questions::ResilienceCommand),
    Options(questions::OptionsCommand),
    Estimate(questions::EstimateCommand),
    Info(info::InfoCommand),
    Generate(Box<generate::GenerateCommand>),
    Convert(convert::ConvertCommand),
    Encode(convert::EncodeCommand),
    Calibrate(calibrate::CalibrateCommand),
    Run(run::RunCommand),
    Submit(submit::SubmitCommand),
    Merge(results::MergeCommand),
    Export(export::ExportCommand),
    Compare(compare::CompareCommand),
    Plot(results::PlotCommand),
    Report(results::ReportCommand),
    Solvers(solvers::SolversCommand),
    Bench(bench::BenchCommand),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  wsp completions bash > ~/.local/share/bash-completion/completions/wsp")]
    Completions {
        shell: clap_complete::Shell,
    },
    #[command(subcommand, hide = true)]
    Binding(binding::Binding),
    #[command(name = supervisor::SUBCOMMAND, hide = true)]
    Supervise,
    #[command(name = cadical::SUBCOMMAND, hide = true)]
    Cadical {
        file: PathBuf,
        plan_variables: i32,
    },
}

/// In order of precedence, where one command handles many files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Answered,
    Unknown,
    Failed,
    BadInput,
}

type Out<'a> = &'a mut dyn Write;

/// Runs the program.
#[must_use]
pub fn main() -> ExitCode {
    Wsp::declare_this_process();
    caller::follow();
    let mut out = BufWriter::new(io::stdout());
    let exit = parse_arguments()
        .and_then(|command| dispatch(command, &mut out))
        .and_then(|exit| Ok(out.flush().map(|()| exit)?));
    let is_closed_pipe = |error: &anyhow::Error| {
        error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
    };
    ExitCode::from(match exit {
        Ok(Exit::Answered) => 0,
        Ok(Exit::Failed) => 1,
        Ok(Exit::BadInput) => 2,
        Ok(Exit::Unknown) => 3,
        // As a shell reports a program that SIGPIPE ended.
        Err(error) if is_closed_pipe(&error) => 141,
        Err(error) => {
            report_error(&error);
            2
        }
    })
}

/// People get clap's own message and usage. The Python package's users typed no flags, and get the cause alone.
fn parse_arguments() -> Result<Command> {
    let matches = help::grouped_by_task(CommandLine::command()).try_get_matches();
    match matches.and_then(|matches| CommandLine::from_arg_matches(&matches)) {
        Ok(arguments) => Ok(arguments.command),
        Err(mut error) if caller::is_listening() && error.use_stderr() => {
            error.remove(clap::error::ContextKind::Usage);
            let message = error.with_cmd(&clap::Command::new("wsp").disable_help_flag(true)).to_string();
            anyhow::bail!("{}", message.trim_start_matches("error: ").trim_end())
        }
        Err(error) => error.exit(),
    }
}

fn dispatch(command: Command, out: Out) -> Result<Exit> {
    match command {
        Command::Solve(command) => return command.run(out),
        Command::Check(command) => return command.run(out),
        Command::Verify(command) => return command.run(out),
        Command::Explain(command) => return command.run(out),
        Command::Repair(command) => return command.run(out),
        Command::Resilience(command) => return command.run(out),
        Command::Options(command) => return command.run(out),
        Command::Estimate(command) => return command.run(out),
        Command::Calibrate(command) => return command.run(out),
        Command::Run(command) => return command.run(out),
        Command::Submit(command) => return command.run(out),
        Command::Merge(command) => return command.run(out),
        Command::Export(command) => return command.run(out),
        Command::Bench(command) => return command.run(out),
        Command::Info(command) => command.run(out)?,
        Command::Generate(command) => command.run(out)?,
        Command::Convert(command) => command.run(out)?,
        Command::Encode(command) => command.run(out)?,
        Command::Compare(command) => return command.run(out),
        Command::Plot(command) => command.run(out)?,
        Command::Report(command) => command.run(out)?,
        Command::Solvers(command) => command.run(out)?,
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it never sees a pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "wsp", &mut script);
            out.write_all(&script)?;
        }
        Command::Binding(command) => command.run(out)?,
        Command::Supervise => supervisor::serve(io::stdin(), out)?,
        Command::Cadical { file, plan_variables } => cadical::solve(&file, plan_variables, out)?,
    }
    Ok(Exit::Answered)
}

/// From here on, Ctrl-C and SIGTERM end the program cleanly. `farewell` tells the user what has been kept.
fn handle_interrupts(farewell: &'static str) -> io::Result<()> {
    interrupt::handle(move || drop(writeln!(io::stderr(), "\n{farewell}")))
}

fn print_json(out: Out, value: &impl serde::Serialize) -> Result<()> {
    Ok(writeln!(out, "{}", serde_json::to_string(value)?)?)
}
