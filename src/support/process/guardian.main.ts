// Kills the program whose process id it is given, once its own standard input closes: the parent has died.
// A solver that is busy would not notice, and might run for ever.
process.stdin.resume().on("close", () => {
  const pid = Number(process.argv[2]);
  process.kill(process.platform === "win32" ? pid : -pid, "SIGKILL");
});
