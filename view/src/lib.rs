//! SVG and HTML pictures. Each is one file, which refers to no other.

mod chart;
pub mod diagnosis;
mod diagram;
mod ladder;
mod page;
pub mod project;
pub mod rules;
mod scale;

use rulefab_lang::Error;
use rulefab_lang::project::Project;

pub use page::{Section, Table, page};

/// What `draw` shows of a project.
pub fn picture(project: &Project) -> Result<String, Error> {
    match project.rules_alone() {
        Some(controller) => rules::graph(&controller.program, Some(controller)),
        None => Ok(project::graph(project)),
    }
}
