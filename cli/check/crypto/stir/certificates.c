#include "check/crypto/stir/certificates.h"

#include "base/complain.h"
#include "base/view.h"

#include <dirent.h>
#include <errno.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>
#include <sys/stat.h>

enum {
    MAX_FILES = 100000,
    MAX_FILE_SIZE = 4 << 20,
    MAX_CHAIN_DEPTH = 8
};

/* PEM, or one certificate in DER. Complains and returns NULL if the file cannot be read. */
static STACK_OF(X509) * read_certificates(const char *path) {
    FILE *file = fopen(path, "rbe");
    if (file == NULL) {
        complain("%s: %s", path, strerror(errno));
        return NULL;
    }
    char *bytes = reallocate(NULL, MAX_FILE_SIZE + 1);
    const size_t size = fread(bytes, 1, MAX_FILE_SIZE + 1, file);
    STACK_OF(X509) *found = NULL;
    if (ferror(file)) {
        complain("%s: %s", path, strerror(errno));
    } else if (size > MAX_FILE_SIZE) {
        complain("%s: it is larger than the limit of 4 MiB for certificates", path);
    } else {
        found = allocated(sk_X509_new_null());
        BIO *pem = allocated(BIO_new_mem_buf(bytes, (int)size));
        const unsigned char *der = (const unsigned char *)bytes;
        X509 *next = d2i_X509(NULL, &der, (long)size);
        /* The empty passphrase keeps libcrypto from asking for one at the terminal. */
        while (next != NULL || (next = PEM_read_bio_X509(pem, NULL, NULL, (char[]){""})) != NULL) {
            allocated(sk_X509_push(found, next) > 0 ? found : NULL);
            next = NULL;
        }
        BIO_free(pem);
        ERR_clear_error();
    }
    free(bytes);
    (void)fclose(file);
    return found;
}

static bool load_authorities(certificates *self, const char *path) {
    STACK_OF(X509) *found = read_certificates(path);
    if (found == NULL) {
        return false;
    }
    const int count = sk_X509_num(found);
    self->authorities = allocated(X509_STORE_new());
    for (int i = 0; i < count; i++) {
        allocated(X509_STORE_add_cert(self->authorities, sk_X509_value(found, i)) ? found : NULL);
    }
    sk_X509_pop_free(found, X509_free);
    return count > 0 || complain("%s: it has no certificate in PEM or DER", path);
}

/* A file with no certificate, such as a key, is passed over. */
static bool add_signer(certificates *self, const char *path, const char *name) {
    STACK_OF(X509) *chain = read_certificates(path);
    if (sk_X509_num(chain) <= 0) {
        const bool is_read = chain != NULL;
        sk_X509_free(chain);
        return is_read;
    }
    self->signers[self->count++] = (signer){view_copy(view_of(name)), chain};
    for (int i = 0; i < sk_X509_num(chain); i++) {
        X509 *each = sk_X509_value(chain, i);
        if (X509_check_ca(each) != 0) {
            allocated(sk_X509_push(self->intermediates, each) > 0 ? each : NULL);
        }
    }
    return true;
}

static int compare_entries(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool load_signers(certificates *self, const char *folder) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, compare_entries);
    if (count < 0) {
        return complain("%s: %s", folder, strerror(errno));
    }
    bool is_loaded =
        count <= MAX_FILES || complain("%s: it has more than %d files", folder, MAX_FILES);
    self->signers = allocate((size_t)count + 1, sizeof *self->signers);
    for (int i = 0; i < count; i++) {
        char *path = NULL;
        struct stat status;
        allocated(asprintf(&path, "%s/%s", folder, entries[i]->d_name) > 0 ? path : NULL);
        if (is_loaded && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
            status.st_size <= MAX_FILE_SIZE) {
            is_loaded = add_signer(self, path, entries[i]->d_name);
        }
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
    return is_loaded;
}

bool certificates_load(certificates *self, const char *folder, const char *authorities) {
    *self = (certificates){.intermediates = allocated(sk_X509_new_null())};
    return load_signers(self, folder) &&
           (authorities == NULL || load_authorities(self, authorities));
}

void certificates_free(certificates *self) {
    for (size_t i = 0; i < self->count; i++) {
        free(self->signers[i].name);
        sk_X509_pop_free(self->signers[i].chain, X509_free);
    }
    free(self->signers);
    sk_X509_free(self->intermediates);
    X509_STORE_free(self->authorities);
}

static int compare_name(const void *name, const void *with) {
    return strcmp(name, ((const signer *)with)->name);
}

static const signer *signer_named(const certificates *self, const char *name) {
    return bsearch(name, self->signers, self->count, sizeof *self->signers, compare_name);
}

const signer *certificates_find(const certificates *self, sipcheck_text url) {
    const sipcheck_text place = view_from(url, view_find(url, "://") + strlen("://"));
    char *name = view_copy(place);
    for (char *slash = name; (slash = strchr(slash, '/')) != NULL;) {
        *slash = '_';
    }
    const signer *found = signer_named(self, name);
    const size_t path_size = view_find(place, "?");
    const char *last = memrchr(place.data, '/', path_size);
    if (found == NULL && last != NULL) {
        name[path_size] = '\0';
        found = signer_named(self, name + (last - place.data) + 1);
    }
    free(name);
    return found;
}

int certificates_verify(const certificates *self, const signer *by, const int64_t *seconds,
                        int *depth) {
    X509_STORE_CTX *context = allocated(X509_STORE_CTX_new());
    allocated(X509_STORE_CTX_init(context, self->authorities, sk_X509_value(by->chain, 0),
                                  self->intermediates)
                  ? context
                  : NULL);
    X509_STORE_CTX_set_depth(context, MAX_CHAIN_DEPTH);
    /* Whatever the user names is trusted, be it a root or not. */
    X509_STORE_CTX_set_flags(context, X509_V_FLAG_PARTIAL_CHAIN);
    if (seconds != NULL) {
        X509_STORE_CTX_set_time(context, 0, (time_t)*seconds);
    } else {
        X509_STORE_CTX_set_flags(context, X509_V_FLAG_NO_CHECK_TIME);
    }
    const int reason =
        X509_verify_cert(context) == 1 ? X509_V_OK : X509_STORE_CTX_get_error(context);
    *depth = X509_STORE_CTX_get_error_depth(context);
    X509_STORE_CTX_free(context);
    ERR_clear_error();
    return reason;
}
