//! The back end that writes a model's derivation for people: Steps 1 to 6 of Uhlig's paper.
//!
//! ```text
//! equations → translate → steps → print
//! ```
//!
//! `equations` restates the system on whole matrices, `translate` turns its nodes into simplified
//! trees, `steps` sets those in prose, and `print` spells the result as text or as LaTeX.

mod cost;
mod document;
mod equations;
mod expr;
mod legend;
mod names;
mod print;
mod recursion;
mod steps;
mod translate;

use crate::Compiled;
use document::Block;

/// The most lines of a [`summary`].
const SUMMARY_LINES: usize = 60;

/// The derivation as plain text. Its formulas are in the model's own language.
pub fn text(compiled: &Compiled) -> String {
    print::text::document(&steps::derive(compiled).blocks)
}

/// The derivation as a whole LaTeX document, which needs only `amsmath`.
pub fn latex(compiled: &Compiled) -> String {
    print::latex::document(&steps::derive(compiled))
}

/// The headings and the formulas alone, in a bounded number of lines.
pub(crate) fn summary(compiled: &Compiled) -> Vec<String> {
    let mut blocks = steps::derive(compiled).blocks;
    blocks.retain(|block| matches!(block, Block::Step(..) | Block::Formula(_) | Block::Where(_)));
    let lines = |blocks: &[Block]| -> Vec<String> {
        let text = print::text::document(blocks);
        text.lines().filter(|line| !line.is_empty()).map(String::from).collect()
    };
    let mut summary = lines(&blocks);
    if summary.len() > SUMMARY_LINES {
        blocks.retain(|block| !matches!(block, Block::Where(_)));
        summary = lines(&blocks);
        summary.truncate(SUMMARY_LINES - 1);
        summary.push("(abridged)".into());
    }
    summary
}
