# Further paths for DVC to watch: a label table outside its corpus, a linked folder, a table of folds,
# or code outside plugins/. Stages add what they read. Commit this file; delete a path that is gone.
watched:
  list: watched.yaml
