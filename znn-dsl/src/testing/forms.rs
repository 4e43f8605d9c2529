//! Every operator and function of the language, with its meaning in nalgebra's terms.

use num_complex::Complex64 as C;

use super::generator::{Generator, Matrix, Shape, Term};

/// Writes a term of the given shape, unless it cannot, or would be close to where it is not smooth.
type Form = fn(&mut Generator, Shape) -> Option<Term>;

/// Forms with many variants are listed more than once.
pub const FORMS: &[Form] = &[
    function,
    function,
    function,
    sum,
    sum,
    entrywise,
    entrywise,
    pairwise,
    whole_power,
    product,
    product,
    product,
    mirror,
    mirror,
    mirrored_pair,
    shifted,
    matrix_power,
    reduction,
    reduction,
    part,
    block,
    block,
    grid,
    rearranged,
    kronecker,
    cross,
    named,
];

/// How far operands keep from where a function is not smooth.
const MARGIN: f64 = 0.1;

fn term(text: String, value: Matrix, operands: &[&Term]) -> Option<Term> {
    Some(Term { text, value, complex: operands.iter().any(|operand| operand.complex) })
}

fn scalar(value: impl Into<C>) -> Matrix {
    Matrix::from_element(1, 1, value.into())
}

fn off_zero(z: C) -> bool {
    z.norm() > MARGIN
}

fn off_negative_axis(z: C) -> bool {
    z.re > MARGIN || z.im.abs() > MARGIN
}

fn off_outer_axis(z: C) -> bool {
    z.re.abs() < 1.0 - MARGIN || z.im.abs() > MARGIN
}

fn function(g: &mut Generator, shape: Shape) -> Option<Term> {
    type Function = (&'static str, fn(C) -> C, fn(C) -> bool);
    const FUNCTIONS: &[Function] = &[
        ("-", |z| -z, |_| true),
        ("sin", C::sin, |_| true),
        ("cos", C::cos, |_| true),
        ("tan", C::tan, |z| off_zero(z.cos())),
        ("asin", C::asin, off_outer_axis),
        ("acos", C::acos, off_outer_axis),
        ("atan", C::atan, |z| off_outer_axis(z * C::I)),
        ("sinh", C::sinh, |_| true),
        ("cosh", C::cosh, |_| true),
        ("tanh", C::tanh, |z| off_zero(z.cosh())),
        ("exp", C::exp, |_| true),
        ("log", C::ln, off_negative_axis),
        ("sqrt", C::sqrt, off_negative_axis),
        ("conj", |z| z.conj(), |_| true),
        ("abs", |z| z.norm().into(), off_zero),
        ("re", |z| z.re.into(), |_| true),
        ("im", |z| z.im.into(), |_| true),
    ];
    let ((name, function, smooth), a) = (g.pick(FUNCTIONS), g.term(shape));
    let complex = a.complex && !matches!(name, "abs" | "re" | "im");
    let value = a.value.map(|z| if complex { function(z) } else { function(z).re.into() });
    let text = format!("({name}({}))", a.text);
    a.value.iter().all(|&z| smooth(z)).then_some(Term { text, value, complex })
}

fn sum(g: &mut Generator, shape: Shape) -> Option<Term> {
    let (a, b, (operator, sign)) =
        (g.term(shape), g.term(shape), g.pick(&[('+', 1.0), ('-', -1.0)]));
    term(format!("({} {operator} {})", a.text, b.text), &a.value + b.value.scale(sign), &[&a, &b])
}

/// A function of two numbers, which gives nothing where it is not smooth.
type Pairing = fn(C, C) -> Option<C>;

/// Two operands, either of which may be a scalar.
fn operands(g: &mut Generator, shape: Shape) -> [Term; 2] {
    g.pick(&[[shape, shape], [shape, shape], [(1, 1), shape], [shape, (1, 1)]]).map(|s| g.term(s))
}

fn pair_up(a: &Matrix, b: &Matrix, (rows, columns): Shape, function: Pairing) -> Option<Matrix> {
    let entries = (0..rows * columns).map(|k| function(a[k % a.len()], b[k % b.len()]));
    Some(Matrix::from_vec(rows, columns, entries.collect::<Option<_>>()?))
}

fn entrywise(g: &mut Generator, shape: Shape) -> Option<Term> {
    const OPERATORS: &[(char, Pairing)] = &[
        ('*', |a, b| Some(a * b)),
        ('/', |a, b| off_zero(b).then(|| a / b)),
        ('^', |a, b| off_negative_axis(a).then(|| a.powc(b))),
    ];
    let ((operator, function), [a, b]) = (g.pick(OPERATORS), operands(g, shape));
    let needs_dot = b.value.len() > 1 || (operator == '^' && a.value.len() > 1);
    let dot = if needs_dot || g.below(3) == 0 { "." } else { "" };
    let value = pair_up(&a.value, &b.value, shape, function)?;
    term(format!("({} {dot}{operator} {})", a.text, b.text), value, &[&a, &b])
}

fn pairwise(g: &mut Generator, shape: Shape) -> Option<Term> {
    const FUNCTIONS: &[(&str, Pairing)] = &[
        ("atan2", |y, x| off_negative_axis(x + y * C::I).then(|| y.re.atan2(x.re).into())),
        ("min", |a, b| off_zero((a - b) * 10.0).then(|| a.re.min(b.re).into())),
        ("max", |a, b| off_zero((a - b) * 10.0).then(|| a.re.max(b.re).into())),
    ];
    let ((name, function), [a, b]) = (g.pick(FUNCTIONS), operands(g, shape));
    let [x, y] = [&a, &b].map(|operand| operand.value.map(|z| C::from(z.re)));
    term(format!("{name}(re({}), re({}))", a.text, b.text), pair_up(&x, &y, shape, function)?, &[])
}

fn whole_power(g: &mut Generator, shape: Shape) -> Option<Term> {
    let (a, power) = (g.term(shape), g.pick(&[-3, -2, -1, 0, 1, 2, 2, 3, 4, 7]));
    let value = a.value.map(|z| z.powi(power));
    term(format!("({} .^ {power})", a.text), value, &[&a])
}

fn product(g: &mut Generator, (rows, columns): Shape) -> Option<Term> {
    let inner = g.size();
    let (a, b) = (g.term((rows, inner)), g.term((inner, columns)));
    term(format!("({} * {})", a.text, b.text), &a.value * &b.value, &[&a, &b])
}

type Mirror = (&'static str, fn(&Matrix) -> Matrix);
const MIRRORS: &[Mirror] = &[("^T", Matrix::transpose), ("^H", Matrix::adjoint)];

fn mirror(g: &mut Generator, (rows, columns): Shape) -> Option<Term> {
    let ((mark, flip), a) = (g.pick(MIRRORS), g.term((columns, rows)));
    term(format!("({}{mark})", a.text), flip(&a.value), &[&a])
}

/// Terms that are symmetric or Hermitian, or only look it.
fn mirrored_pair(g: &mut Generator, (n, columns): Shape) -> Option<Term> {
    let ((mark, flip), inner) = (g.pick(MIRRORS), g.size());
    if n != columns {
        return None;
    }
    let (middle, a) = (g.term((inner, inner)), g.term((n, inner)));
    let (m, x) = (&middle.text, &a.text);
    let sandwich = &a.value * &middle.value * flip(&a.value);
    let (text, value) = match g.below(3) {
        0 => return term(format!("({x} * {x}{mark})"), &a.value * flip(&a.value), &[&a]),
        1 => (format!("({x} * {m} * {x}{mark})"), sandwich),
        _ => (
            format!("({x} * {m} * {x}{mark} + {x} * ({x} * {m}){mark})"),
            flip(&sandwich) + sandwich,
        ),
    };
    term(text, value, &[&a, &middle])
}

fn shifted(g: &mut Generator, shape @ (n, columns): Shape) -> Option<Term> {
    let (a, s) = ((n == columns).then(|| g.term(shape))?, g.term((1, 1)));
    let value = &a.value - Matrix::identity(n, n) * s.value[0];
    term(format!("({} - {}*I)", a.text, s.text), value, &[&a, &s])
}

fn safe_inverse(a: &Matrix) -> Option<Matrix> {
    // Cofactors, which `try_inverse` uses, can give a small "inverse" of a matrix of rank 1.
    a.clone().lu().try_inverse().filter(|inverse| inverse.norm() < 1.0 / MARGIN)
}

fn matrix_power(g: &mut Generator, shape @ (n, columns): Shape) -> Option<Term> {
    let (a, power) =
        ((n == columns).then(|| g.term(shape))?, g.pick(&[-2, -1, -1, 0, 2, 3, 5_i32]));
    let base = if power < 0 { safe_inverse(&a.value)? } else { a.value.clone() };
    let value = (0..power.abs()).fold(Matrix::identity(n, n), |all, _| all * &base);
    let text =
        if power == -1 { format!("inv({})", a.text) } else { format!("({}^{power})", a.text) };
    term(text, value, &[&a])
}

fn reduction(g: &mut Generator, shape: Shape) -> Option<Term> {
    let name = (shape == (1, 1)).then(|| g.pick(&["trace", "det", "norm", "sum", "dot"]))?;
    let rows = g.size();
    let shape = (rows, if matches!(name, "trace" | "det") { rows } else { g.size() });
    let a = g.term(shape);
    let text = format!("{name}({})", a.text);
    match name {
        "trace" => term(text, scalar(a.value.trace()), &[&a]),
        "det" => term(text, scalar(a.value.determinant()), &[&a])
            .filter(|_| rows < 5 || safe_inverse(&a.value).is_some()),
        "norm" => term(text, scalar(a.value.norm()), &[]).filter(|norm| off_zero(norm.value[0])),
        "sum" => term(text, scalar(a.value.sum()), &[&a]),
        _ => {
            let b = g.term(shape);
            term(format!("dot({}, {})", a.text, b.text), scalar(a.value.dotc(&b.value)), &[&a, &b])
        }
    }
}

fn part(g: &mut Generator, shape @ (rows, columns): Shape) -> Option<Term> {
    let [top, left, bottom, right] = [(); 4].map(|()| g.below(2));
    let a = g.term((top + rows + bottom, left + columns + right));
    let index = |start, len| {
        if len == 1 { format!("{start}") } else { format!("{start}..{}", start + len) }
    };
    let text = format!("({}[{}, {}])", a.text, index(top, rows), index(left, columns));
    term(text, a.value.view((top, left), shape).into(), &[&a])
}

/// A matrix of blocks with these heights and widths.
fn blocks(g: &mut Generator, heights: &[usize], widths: &[usize]) -> Option<Term> {
    let mut value = Matrix::zeros(heights.iter().sum(), widths.iter().sum());
    let (mut lines, mut complex, mut top) = (Vec::new(), false, 0);
    for &height in heights {
        let (mut texts, mut left) = (Vec::new(), 0);
        for &width in widths {
            let part = g.term((height, width));
            value.view_mut((top, left), (height, width)).copy_from(&part.value);
            (complex, left) = (complex || part.complex, left + width);
            texts.push(part.text);
        }
        lines.push(texts.join(", "));
        top += height;
    }
    Some(Term { text: format!("[{}]", lines.join("; ")), value, complex })
}

fn block(g: &mut Generator, (rows, columns): Shape) -> Option<Term> {
    let cut = g.below(rows.max(columns));
    let split = |len| if (1..len).contains(&cut) { vec![cut, len - cut] } else { vec![len] };
    blocks(g, &split(rows), &split(columns))
}

fn grid(g: &mut Generator, (rows, columns): Shape) -> Option<Term> {
    (rows * columns <= 9).then(|| blocks(g, &vec![1; rows], &vec![1; columns]))?
}

/// A divisor of `n`.
fn divisor(g: &mut Generator, n: usize) -> usize {
    g.pick(&(1..=n).filter(|&k| n.is_multiple_of(k)).collect::<Vec<_>>())
}

fn rearranged(g: &mut Generator, (n, columns): Shape) -> Option<Term> {
    let (name, from) = match columns {
        1 if g.below(2) == 0 => ("diag", (n, n)),
        1 => ("vec", Some(divisor(g, n)).map(|rows| (rows, n / rows))?),
        _ if columns == n => ("diag", g.pick(&[(n, 1), (1, n)])),
        _ => return None,
    };
    let a = g.term(from);
    let value = Matrix::from_fn(n, columns, |row, column| match name {
        "diag" if columns == 1 => a.value[(row, row)],
        "diag" if row != column => C::ZERO,
        _ => a.value[row],
    });
    term(format!("{name}({})", a.text), value, &[&a])
}

fn kronecker(g: &mut Generator, (rows, columns): Shape) -> Option<Term> {
    let (m, n) = (divisor(g, rows), divisor(g, columns));
    let (a, b) = (g.term((m, n)), g.term((rows / m, columns / n)));
    term(format!("kron({}, {})", a.text, b.text), a.value.kronecker(&b.value), &[&a, &b])
}

fn cross(g: &mut Generator, shape @ (rows, columns): Shape) -> Option<Term> {
    let [a, b] = (rows * columns == 3).then(|| [shape; 2].map(|shape| g.term(shape)))?;
    term(format!("cross({}, {})", a.text, b.text), a.value.cross(&b.value), &[&a, &b])
}

fn named(g: &mut Generator, shape: Shape) -> Option<Term> {
    let a = g.term(shape);
    Some(g.named(a))
}
