"""What a replay leaves behind: result files, the plot and the HTML page."""
