/* The words that belong to the protocols, and so say nothing about anyone. */
#ifndef CLI_EXPORT_STANDIN_VOCABULARY_H
#define CLI_EXPORT_STANDIN_VOCABULARY_H

/* Hands over texts in which each run of letters and digits is such a word. */
void vocabulary_list(void (*take)(void *context, const char *text), void *context);

#endif
