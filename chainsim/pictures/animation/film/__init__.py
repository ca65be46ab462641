"""GIF and MP4: frames drawn by matplotlib."""
