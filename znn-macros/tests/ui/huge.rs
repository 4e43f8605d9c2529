znn_macros::znn_model!(file = "huge.znn");

fn main() {}
