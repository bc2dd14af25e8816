//! The `cardfill` program: reads the arguments, runs a subcommand and sets the exit status.

mod cli;
mod settings;
mod tui;

use std::io::ErrorKind;
use std::process::ExitCode;

use cardfill::unstable::text::printable;

/// A parse makes many small allocations, on which this saves about a tenth of its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match cli::Arguments::from_command_line().run() {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cardfill: {}", printable(&format!("{error:#}")));
            ExitCode::FAILURE
        }
    }
}

/// A reader such as `head` that has seen enough is no fault.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
