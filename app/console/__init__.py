"""What the command line and jobs print: results, summaries, progress and failures."""
