fn main() -> std::process::ExitCode {
    rulefab::main(&[])
}
