//! The LaTeX document.

use std::process::Command;

use znn_dsl::source::Source;
use znn_dsl::{compile, explain};

use crate::compiled;

const AWKWARD: &str = r"
    /// 100% of A & B_1, $x$ #1 {^~} \end{document} \input{nothing} <α ≤ 中> é `a` 😀
    model my_Model {
        input θ, Omega, Alpha, a_b_c, x1, x_1, _u, v__, größe, 中, tau, E;
        unknown lambda_max, h;
        let k_2 = (θ + Omega*Alpha)^2/(a_b_c + x1*x_1);
        minimize (lambda_max - k_2)^2 + (h - _u*v__)^2/größe + 中*h^tau;
        lambda_max + h = E;
        set formula = 4_5, activation = sinh;
    }";

fn awkward() -> String {
    explain::latex(&compile(&Source::new("m.znn", AWKWARD)).unwrap())
}

#[test]
fn names_and_comments_stay_text() {
    let document = awkward();
    assert_eq!(document.matches(r"\end{document}").count(), 1);
    for piece in
        [r"100\% of A \& B\_1", r"my\_Model", r"\dot{\lambda}_{\mathit{max}}", r"\dot{\theta}"]
    {
        assert!(document.contains(piece), "no {piece} in {document}");
    }
    assert!(!document.contains(r"\input") && !document.contains('中'));
}

#[test]
fn no_bracket_is_lost() {
    for (written, set) in [
        ("(a - b)*(x - 3)", r"(a - b)\, (x - 3)"),
        ("a/(b*x)", r"\frac{a}{b\, x}"),
        ("(x/a)^b", r"\left(\frac{x}{a}\right)^{b}"),
        ("(x^a)^b", "(x^{a})^{b}"),
        ("(-2)^x", "(-2)^{x}"),
        ("1e-7^x", r"(1 \cdot 10^{-7})^{x}"),
        ("x*(A*A + A)[0, 1]", "x\\, (A^{2} + A)_{0,1}"),
        ("x*inv(A)^T*(A.*inv(A))", r"x\, (A^{-1})^{\mathsf{T}}\, (A \odot A^{-1})"),
        ("x*kron(A, A + I)*ones(4, 1)", r"x\, (A \otimes (A + I))\, \mathbf{1}_{4}"),
    ] {
        let model = compiled(&format!("input a, b; input A: [2, 2]; unknown x; {written} = 0;"));
        let document = explain::latex(&model);
        assert!(document.contains(&format!(r"\[ E = {set} \]")), "no {set} in {document}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn documents_compile_and_fit_the_page() {
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let models = examples.map(|entry| entry.unwrap().path());
    let models = models.filter(|path| path.extension().is_some_and(|extension| extension == "znn"));
    let mut documents: Vec<String> = models
        .map(|path| explain::latex(&compile(&Source::read(&path).unwrap()).unwrap()))
        .collect();
    let terms: Vec<String> = (1..=300).map(|k| format!("sin({k}*x)")).collect();
    for long in [terms.join(" + "), terms.join("*"), format!("norm([{}])", terms.join("; "))] {
        documents.push(explain::latex(&compiled(&format!("unknown x; 1/sqrt({long}) = t;"))));
    }
    documents.push(awkward());
    let folder = tempfile::tempdir().unwrap();
    for document in documents {
        std::fs::write(folder.path().join("m.tex"), &document).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-halt-on-error", "-draftmode", "m.tex"]).current_dir(&folder);
        let output = pdflatex.output().unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && !log.contains("Overfull"), "{log}\n{document:.3000}");
    }
}
