use znn_macros::znn_model;

znn_model! {
    /// Its uses below add no errors.
    model Unended {
        input a
        unknown x;
        x = a;
    }
}

znn_model! { model Dotted { unknown x; 1. * x = t; } }
znn_model! { model Doubled { unknown x; x == t; } }
znn_model! { model Crowded { unknown x; 2x = t; } }
znn_model! { model Deep { unknown x: [1, 2, 3 + 4]; } }
znn_model! {}

struct Robot {
    tracker: Unended,
}

fn main() {
    let mut robot = Robot { tracker: Unended::new() };
    let next: &UnendedSolution = robot.tracker.step(1.0).unwrap();
    println!("{} {:?}", next.x, Dotted::default().step());
}
