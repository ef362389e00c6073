"""One module for each picture in docs/images, with a function `figure(connection)`."""
