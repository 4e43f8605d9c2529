//! Formulas in LaTeX.
//!
//! TeX cannot break a line inside a fraction, a root, a matrix or stretched brackets, so those are
//! used only around what is sure to fit on a line.

use super::{Level, Notation, escape, indices, offset};
use crate::explain::expr::{Expr, Kind, Operator, decimal};
use crate::explain::names::{Names, Rate};

/// The widest that is set in one piece, and the largest matrix that is set as one.
const WIDEST_PIECE: usize = 44;
const WIDEST_MATRIX: usize = 76;
const LARGEST_MATRIX: [usize; 2] = [24, 10];

/// The functions that LaTeX has a command for.
const COMMANDS: [&str; 11] =
    ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "det", "min", "max"];

pub(super) struct Math<'a> {
    pub names: &'a Names,
}

impl Math<'_> {
    pub fn name(&self, name: &str) -> String {
        match self.names.as_rate(name) {
            None => escape::symbol(name, false),
            Some((of, Rate::Total)) => escape::symbol(of, true),
            Some((of, Rate::Unknowns)) => format!("{{{}}}|_{{z}}", escape::symbol(of, true)),
            Some((of, Rate::Time)) => format!("{{{}}}|_{{t}}", escape::symbol(of, true)),
        }
    }

    /// About how many characters wide `expr` is when it is set.
    pub fn width(expr: &Expr) -> usize {
        let flat = |expr: &Expr| expr.operands().map(|operand| operand.width).sum::<usize>();
        match &expr.kind {
            Kind::Blocks(rows) => Self::matrix_width(rows).unwrap_or(expr.width),
            _ => expr.width - flat(expr) + expr.operands().map(Self::width).sum::<usize>(),
        }
    }

    /// The width of some blocks as a matrix, if they fit on a page as one.
    fn matrix_width(rows: &[Vec<Expr>]) -> Option<usize> {
        let aligned = |row: &Vec<Expr>| {
            row.iter().map(|block| block.ty.columns).eq(rows[0].iter().map(|b| b.ty.columns))
        };
        let small = rows.len() <= LARGEST_MATRIX[0] && rows[0].len() <= LARGEST_MATRIX[1];
        if !small || !rows.iter().all(aligned) {
            return None;
        }
        let column = |k: usize| rows.iter().map(|row| Self::width(&row[k]) + 2).max();
        Some((0..rows[0].len()).filter_map(column).sum()).filter(|&width| width <= WIDEST_MATRIX)
    }

    fn fits(expr: &Expr) -> bool {
        Self::width(expr) <= WIDEST_PIECE
    }

    /// `expr`, ready to take a subscript or a superscript.
    fn base(&self, expr: &Expr) -> String {
        match &expr.kind {
            Kind::Call("inv" | "kron" | "sqrt", _) => self.bracketed(expr),
            Kind::Name(..) | Kind::Part(..) | Kind::Identity | Kind::Ones => {
                let spelled = self.spell(expr);
                if spelled.contains(['_', '^']) && Self::fits(expr) {
                    format!("{{{spelled}}}")
                } else if Self::fits(expr) {
                    spelled
                } else {
                    self.bracketed(expr)
                }
            }
            _ => self.operand(expr, Level::Atom),
        }
    }

    fn binary(&self, operator: Operator, [a, b]: &[Expr; 2]) -> String {
        let infix = |sign, left| {
            format!("{} {sign} {}", self.operand(a, left), self.operand(b, Level::Power))
        };
        match operator {
            Operator::Divide if !b.ty.is_scalar() => infix("\\oslash", Level::Power),
            Operator::Divide if Self::fits(a) && Self::fits(b) => {
                format!("\\frac{{{}}}{{{}}}", self.spell(a), self.spell(b))
            }
            Operator::Divide => infix("/", Level::Product),
            Operator::EntryMultiply => infix("\\odot", Level::Power),
            Operator::Power | Operator::EntryPower if !Self::fits(b) => {
                format!("\\operatorname{{pow}}({}, {})", self.spell(a), self.spell(b))
            }
            Operator::Power => format!("{}^{{{}}}", self.base(a), self.spell(b)),
            Operator::EntryPower => {
                format!("{}^{{\\odot {}}}", self.base(a), self.operand(b, Level::Power))
            }
        }
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        let (first, all) = (&arguments[0], || self.list(arguments, ",\\allowbreak "));
        let command = match name {
            "inv" => return format!("{}^{{-1}}", self.base(first)),
            "kron" => {
                let sides = arguments.iter().map(|side| self.operand(side, Level::Power));
                return sides.collect::<Vec<_>>().join(" \\otimes ");
            }
            "norm" => return format!("\\lVert {} \\rVert", all()),
            "abs" => return format!("\\lvert {} \\rvert", all()),
            "sqrt" if Self::fits(first) => return format!("\\sqrt{{{}}}", all()),
            "conj" if Self::fits(first) => return format!("\\overline{{{}}}", all()),
            "asin" | "acos" | "atan" => format!("\\arc{}", &name[1..]),
            "re" => "\\operatorname{Re}".into(),
            "im" => "\\operatorname{Im}".into(),
            "trace" => "\\operatorname{tr}".into(),
            _ if COMMANDS.contains(&name) => format!("\\{name}"),
            _ => format!("\\operatorname{{{name}}}"),
        };
        match arguments {
            [only] => command + &self.bracketed(only),
            _ => format!("{command}({})", all()),
        }
    }

    fn blocks(&self, rows: &[Vec<Expr>]) -> String {
        let joined = |across, down| {
            rows.iter().map(|row| self.list(row, across)).collect::<Vec<_>>().join(down)
        };
        match Self::matrix_width(rows) {
            Some(_) => format!("\\begin{{bmatrix}} {} \\end{{bmatrix}}", joined(" & ", " \\\\ ")),
            None => format!("\\lbrack {} \\rbrack", joined(",\\allowbreak ", ";\\allowbreak\\; ")),
        }
    }
}

impl Notation for Math<'_> {
    const TIMES: &'static str = "\\, ";

    fn real(&self, value: f64) -> String {
        match decimal(value).split_once('e') {
            Some((digits, exponent)) => format!("{digits} \\cdot 10^{{{exponent}}}"),
            None => decimal(value),
        }
    }

    fn imaginary(&self, value: f64) -> String {
        if value == 1.0 { "\\mathrm{i}".into() } else { self.real(value) + "\\mathrm{i}" }
    }

    fn binds_loosely(&self, expr: &Expr) -> bool {
        expr.as_call("kron").is_some()
    }

    fn bracketed(&self, expr: &Expr) -> String {
        let inner = self.spell(expr);
        let tall = inner.contains("\\frac") || inner.contains("bmatrix");
        if tall && Self::fits(expr) {
            format!("\\left({inner}\\right)")
        } else {
            format!("({inner})")
        }
    }

    fn other(&self, expr: &Expr) -> String {
        match &expr.kind {
            Kind::Name(name, _) => self.name(name),
            Kind::Sample(name, index, by) => {
                format!("{}_{{{}}}", self.base(&Expr::scalar(name)), offset(&self.name(index), *by))
            }
            Kind::Identity => format!("I_{{{}}}", expr.ty.rows),
            Kind::Ones => match expr.ty.shape() {
                [rows, 1] => format!("\\mathbf{{1}}_{{{rows}}}"),
                [rows, columns] => format!("\\mathbf{{1}}_{{{rows} \\times {columns}}}"),
            },
            Kind::Binary(operator, pair) => self.binary(*operator, pair),
            Kind::Transpose(inner, conjugate) => {
                format!(
                    "{}^{{\\mathsf{{{}}}}}",
                    self.base(inner),
                    if *conjugate { 'H' } else { 'T' }
                )
            }
            Kind::Part(whole, ranges) => {
                format!("{}_{{{}}}", self.base(whole), indices(whole, ranges, [":", ","]))
            }
            Kind::Call(name, arguments) => self.call(name, arguments),
            Kind::Blocks(rows) => self.blocks(rows),
            Kind::Sum(_) | Kind::Term(..) | Kind::Chain(_) => "0".into(),
        }
    }
}
