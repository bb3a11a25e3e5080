from common.renamed import keep_old_names

keep_old_names()
