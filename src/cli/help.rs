//! `wsp --help`, with the commands grouped by task. clap has headings for flags only.

use std::fmt::Write;

use clap::Command;

const TASKS: [(&str, &[&str]); 5] = [
    ("Ask about a workflow", &["solve", "check", "explain", "repair", "resilience", "options", "estimate", "verify"]),
    ("Make and convert instances", &["generate", "info", "convert", "encode", "export"]),
    ("Run experiments", &["calibrate", "run", "submit", "merge", "bench"]),
    ("Look at results", &["report", "plot", "compare"]),
    ("Set up", &["solvers", "completions"]),
];

pub(super) fn grouped_by_task(program: Command) -> Command {
    let (heading, literal) = (program.get_styles().get_header(), program.get_styles().get_literal());
    let mut commands = String::new();
    for (task, names) in TASKS {
        let _ = writeln!(commands, "{heading}{task}:{heading:#}");
        for name in names {
            let about = program.find_subcommand(name).and_then(Command::get_about).unwrap_or_default();
            let _ = writeln!(commands, "  {literal}{name:13}{literal:#}{about}");
        }
        commands.push('\n');
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{commands}{heading}Options:{heading:#}\n{{options}}{{after-help}}"
    );
    program.help_template(template)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use crate::model::distinct;

    #[test]
    fn every_command_stands_under_one_task() {
        let program = crate::cli::CommandLine::command();
        let shown = program.get_subcommands().filter(|command| !command.is_hide_set()).map(clap::Command::get_name);
        let mut grouped: Vec<&str> = super::TASKS.iter().flat_map(|(_, names)| names.iter().copied()).collect();
        grouped.sort_unstable();
        assert_eq!(grouped, distinct(shown));
    }
}
