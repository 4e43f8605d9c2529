//! Typical mistakes. Each gives one message that says where, why and what to do.

use crate::desk::Desk;

const DATA: &str = "t,A_0_0,A_0_1,A_1_0,A_1_1,b_0,b_1\n0,2,0,0,2,1,1\n";

/// What the program says when the model's last lines are `body`.
fn message(body: &str, data: &str, arguments: &str) -> String {
    let declarations = "    input A: [2, 2];\n    input b: [2];\n    unknown x: [2];";
    let model = format!("model M {{\n{declarations}\n    {body}\n}}\n");
    let run = Desk::new(&model).with("d.csv", data).znnc(arguments);
    assert_eq!(run.stderr.lines().filter(|line| line.starts_with("error")).count(), 1, "{run:?}");
    format!("$ znnc {arguments}\n{}exit code {}", run.stderr, run.code)
}

macro_rules! mistakes {
    ($($name:ident: $body:expr, $data:expr, $arguments:expr;)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(message($body, &$data, $arguments));
            });
        }
    )*};
}

const RUN: &str = "run m.znn --input d.csv";

mistakes! {
    wrong_shape: "x*A = b;", DATA, "m.znn";
    typo: "A*x = B;", DATA, "m.znn";
    unused_unknown: "unknown y;\n    A*x = b;", DATA, "m.znn";
    one_based_index: "A*x = b;\n    output last = x[2];", DATA, "m.znn";
    scalar_added_to_a_matrix: "(A + 2)*x = b;", DATA, "m.znn";
    missing_semicolon: "A*x = b\n    set tau = 0.01;", DATA, "m.znn";
    unstable_eta: "A*x = b;\n    set eta = 50;", DATA, "m.znn";
    mistyped_override: "A*x = b;", DATA, "m.znn -D tolerence=0.1";
    clashing_columns: "A*x = b;\n    output x_0 = 2*x[0];", DATA, RUN;
    missing_column: "A*x = b;", DATA.replace("b_1", "b1x"), RUN;
    one_based_columns: "A*x = b;", DATA.replace("b_0,b_1", "b_1,b_2"), RUN;
    text_in_a_cell: "A*x = b;", DATA.replace("0,2,1", "0,two,1"), RUN;
    no_input: "A*x = b;", DATA, "run m.znn --until 10";
    mistyped_command: "A*x = b;", DATA, "rnu m.znn";
    misplaced_command: "A*x = b;", DATA, "-D tau=0.1 run m.znn";
}
