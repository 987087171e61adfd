"""Your own feature blocks, classifiers and audio methods, as `plugins.NAME`. See docs/extending.md."""
