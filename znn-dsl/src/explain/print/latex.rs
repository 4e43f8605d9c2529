//! A LaTeX document.

use super::math::Math;
use super::{Notation, escape, wrap};
use crate::explain::document::{Block, Document, Formula};

/// The width of the source's lines.
const WIDTH: usize = 100;

/// A wider formula is set as running text, which TeX breaks into lines by itself.
const WIDEST_DISPLAY: usize = 80;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath}
\addtolength{\textwidth}{3cm}
\addtolength{\oddsidemargin}{-1.5cm}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\emergencystretch}{3em}
\begin{document}
";

pub(in crate::explain) fn document(Document { blocks, names }: &Document) -> String {
    let (math, mut out) = (Math { names }, PREAMBLE.to_owned());
    let line = |out: &mut String, text: &str| wrap(out, text, WIDTH, ["", ""]);
    let mut after_prose = false;
    for block in blocks {
        let is_prose = matches!(block, Block::Comment(_) | Block::Prose(_));
        if matches!(block, Block::Step(..)) || (is_prose && after_prose) {
            out.push('\n');
        }
        after_prose = is_prose;
        match block {
            Block::Title(name) => out += &format!("\\section*{{{}}}\n", escape::text(name)),
            Block::Comment(text) => line(&mut out, &escape::text(text)),
            Block::Step(number, title) => {
                out += &format!("\\subsection*{{Step {number}. {title}}}\n")
            }
            Block::Prose(text) => line(&mut out, &prose(&math, text)),
            Block::List(items) => {
                out += "\\begin{itemize}\\setlength{\\itemsep}{-1ex}\n";
                for item in items {
                    line(&mut out, &format!("\\item {}", prose(&math, item)));
                }
                out += "\\end{itemize}\n";
            }
            Block::Formula(formula) => line(&mut out, &display(&math, formula)),
            Block::Where(formulas) => {
                out += "where\n";
                formulas.iter().for_each(|formula| line(&mut out, &display(&math, formula)));
            }
        }
    }
    out + "\\end{document}\n"
}

fn prose(math: &Math, text: &str) -> String {
    let pieces = text.split('`').enumerate().map(|(index, piece)| match index % 2 {
        0 => escape::text(piece),
        _ => format!("${}$", math.name(piece)),
    });
    pieces.collect()
}

fn display(math: &Math, Formula { sides, sign }: &Formula) -> String {
    let formula = math.list(sides, &format!(" {sign} "));
    if sides.iter().map(Math::width).sum::<usize>() <= WIDEST_DISPLAY {
        return format!("\\[ {formula} \\]");
    }
    format!(
        "\\begin{{flushleft}}\\leftskip=4em \\hspace*{{-2em}}$\\displaystyle {formula}$\\end{{flushleft}}"
    )
}
