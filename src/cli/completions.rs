//! `cardfill completions` and `cardfill man`, both made from the definition of the arguments.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;

#[derive(Args)]
pub struct Arguments {
    shell: Shell,
}

impl Arguments {
    pub fn run(self, mut program: Command) -> Result<ExitCode> {
        // The generator panics on a failed write, so it does not get standard output.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "cardfill", &mut script);
        std::io::stdout().write_all(&script)?;
        Ok(ExitCode::SUCCESS)
    }
}

const CLOSING_SECTIONS: &str = r".SH ENVIRONMENT
.TP
.B CARDFILL_BOOK
The contact book, unless \fB\-\-book\fR names one.
.TP
.B CARDFILL_SETTINGS
The settings file, in place of \fI~/.config/cardfill/settings.toml\fR.
.SH FILES
.TP
.I ~/.local/share/cardfill/book.sqlite
The default book. On macOS its folder is in \fI~/Library/Application Support\fR.
.SH EXIT STATUS
0 on success, 1 on bad input, 2 on bad usage.
";

/// Prints one page, with a section for each subcommand.
pub fn man(program: Command) -> Result<ExitCode> {
    let mut command = program.disable_help_subcommand(true);
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    writeln!(page, ".SH COMMANDS")?;
    describe_subcommands(&command, &mut page)?;
    write!(page, "{CLOSING_SECTIONS}")?;
    std::io::stdout().write_all(&page)?;
    Ok(ExitCode::SUCCESS)
}

fn describe_subcommands(parent: &Command, page: &mut Vec<u8>) -> Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        if command.has_subcommands() {
            describe_subcommands(command, page)?;
            continue;
        }
        let without_shared = command.clone().mut_args(|argument| {
            let is_shared = argument.is_global_set() || argument.get_id() == "help";
            let is_hidden = argument.is_hide_set();
            argument.hide(is_hidden || is_shared)
        });
        let (man, mut sections) = (Man::new(without_shared), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SS \"{}\"", command.get_bin_name().unwrap_or(command.get_name()))?;
        for line in String::from_utf8(sections)?.lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    Ok(())
}
