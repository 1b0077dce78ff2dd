"""What an operator needs: health, metrics, checks, backups and changes by hand."""
