fn main() -> std::process::ExitCode {
    ductilab::main()
}
