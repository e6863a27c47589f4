//! The commands, a file each.

mod completions;
mod man;

use clap::Subcommand;
use sgml_dtd::Error;

use crate::render::Messages;
use crate::status::Status;

#[derive(Subcommand)]
pub enum Command {
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn run(self, messages: &Messages) -> Result<Status, Error> {
        let _ = messages;
        match self {
            Self::Completions(args) => completions::run(&args),
            Self::Man(args) => man::run(&args),
        }
    }
}
