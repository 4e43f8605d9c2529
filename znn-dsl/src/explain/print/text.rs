//! Plain text, with formulas in the modelling language.

use super::{Level, Notation, indices, offset, wrap};
use crate::explain::document::{Block, Formula};
use crate::explain::expr::{Expr, Kind, Operator, decimal};

const WIDTH: usize = 92;

/// A comma at which no line breaks.
const COMMA: &str = ",\u{a0}";

struct Text;

pub(in crate::explain) fn document(blocks: &[Block]) -> String {
    let (mut out, mut after_formula) = (String::new(), false);
    for block in blocks {
        let is_formula = matches!(block, Block::Formula(_));
        if !(out.is_empty() || is_formula && after_formula) {
            out.push('\n');
        }
        after_formula = is_formula;
        match block {
            Block::Title(name) => out += &format!("Model {name}\n"),
            // A control character could drive the terminal.
            Block::Comment(text) => {
                wrap(&mut out, &text.replace(char::is_control, " "), WIDTH, ["  ", "  "]);
            }
            Block::Step(number, title) => out += &format!("Step {number}. {title}\n"),
            Block::Prose(text) => wrap(&mut out, &text.replace('`', ""), WIDTH, ["  ", "  "]),
            Block::List(items) => {
                for item in items {
                    wrap(&mut out, &item.replace('`', ""), WIDTH, ["  - ", "    "]);
                }
            }
            Block::Formula(formula) => display(&mut out, formula),
            Block::Where(formulas) => {
                out += "  where\n";
                formulas.iter().for_each(|formula| display(&mut out, formula));
            }
        }
    }
    out
}

fn display(out: &mut String, Formula { sides, sign }: &Formula) {
    let mut lines = String::new();
    wrap(&mut lines, &Text.list(sides, &format!(" {sign} ")), WIDTH, ["      ", "          "]);
    *out += &lines.replace(COMMA, ", ");
}

impl Notation for Text {
    const TIMES: &str = "*";

    fn real(&self, value: f64) -> String {
        decimal(value)
    }

    fn imaginary(&self, value: f64) -> String {
        decimal(value) + "i"
    }

    fn bracketed(&self, expr: &Expr) -> String {
        format!("({})", self.spell(expr))
    }

    fn other(&self, expr: &Expr) -> String {
        let [rows, columns] = expr.ty.shape();
        match &expr.kind {
            Kind::Name(name, _) => name.clone(),
            Kind::Sample(name, index, by) => format!("{name}[{}]", offset(index, *by)),
            Kind::Identity => format!("eye({rows})"),
            Kind::Ones => format!("ones({rows}{COMMA}{columns})"),
            Kind::Binary(operator, pair) => self.binary(*operator, pair),
            Kind::Transpose(inner, conjugate) => {
                self.operand(inner, Level::Atom) + if *conjugate { "^H" } else { "^T" }
            }
            Kind::Part(whole, ranges) => {
                format!(
                    "{}[{}]",
                    self.operand(whole, Level::Atom),
                    indices(whole, ranges, ["..", COMMA])
                )
            }
            Kind::Call(name, arguments) => format!("{name}({})", self.list(arguments, ", ")),
            Kind::Blocks(rows) => {
                let rows: Vec<String> = rows.iter().map(|row| self.list(row, ", ")).collect();
                format!("[{}]", rows.join("; "))
            }
            Kind::Sum(_) | Kind::Term(..) | Kind::Chain(_) => {
                format!("zeros({rows}{COMMA}{columns})")
            }
        }
    }
}

impl Text {
    fn binary(&self, operator: Operator, [a, b]: &[Expr; 2]) -> String {
        let (sign, left, right) = match operator {
            Operator::Divide if b.ty.is_scalar() => ("/", Level::Product, Level::Power),
            Operator::Divide => (" ./ ", Level::Product, Level::Power),
            Operator::EntryMultiply => (" .* ", Level::Power, Level::Power),
            Operator::Power => ("^", Level::Atom, Level::Atom),
            Operator::EntryPower => (".^", Level::Atom, Level::Atom),
        };
        let mut second = self.operand(b, right);
        // `x^T` would be a transpose.
        if right == Level::Atom && second.starts_with(['T', 'H']) {
            second = self.bracketed(b);
        }
        format!("{}{sign}{second}", self.operand(a, left))
    }
}
