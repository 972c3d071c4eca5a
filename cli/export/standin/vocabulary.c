#include "export/standin/vocabulary.h"

#include "base/common.h"

#include <sipcheck/message.h>

#define LAST_STATUS 699

/* Besides the names of headers and methods, and the registered reason phrases. */
static const char *const words[] = {
    /* URIs and their parameters */
    "sip sips tel urn http https cid mailto udp tcp tls sctp ws wss dtls quic lr ob gr rport alias "
    "keep branch received maddr ttl transport user phone ip dialstring method comp sigcomp npdi "
    "enumdi isub ext tag uuid gsma imei sos police fire ambulance anonymous invalid unknown",
    /* Feature tags, and IMS */
    "instance reg id pub temp gruu audio video text data control application image automata class "
    "duplex mobility description events methods schemes extensions isfocus actor rendering byeless "
    "ice pns pnsreg g 3gpp 3gpp2 ims icsi iari ref mmtel smsip srvcc alerting mid ps2cs cs2ps orig "
    "term pre accesstype atcf oma im rcs gsm cellular wlan ieee geran utran fdd tdd nr e ipsec "
    "hmac md5 sha null aes cbc des ede3 esp trans aka akav1 akav2 digest bearer basic ntlm auth "
    "int sess",
    /* Values of parameters and of headers */
    "true false yes no on off none full partial optional mandatory required uac uas active pending "
    "terminated timeout deactivated probation rejected giveup noresource invariant early confirmed "
    "trying proceeding initiator recipient header history critical session render icon card info "
    "alert purpose handling unconditional deflection answer reachable explicit only local remote "
    "timer 100rel precondition outbound norefersub histinfo tdialog eventlist sec agree presence "
    "winfo dialog summary conference passed failed validation tn shaken div rph rcd es256 passport "
    "q ack sdp xml json pidf multipart mixed plain sipfrag isup dtmf relay utf base64 binary gzip "
    "mon tue wed thu fri sat sun jan feb mar apr may jun jul aug sep oct nov dec gmt utc x p",
    /* What reason phrases and warnings say */
    "a an the is are was be been has have of in at by with and or from for your our this it do "
    "try again later normal clearing cleared unspecified completed elsewhere cancelled canceled "
    "canceling giving number subscriber unallocated congestion failure wrong password credentials "
    "registered registration capability authorized available codec resource release released "
    "disconnected offline online denied blocked restricted out network destination order channel "
    "circuit expiry recovery interworking temporary important us cause keepalive alive nonce stale "
    "home work mobile",
    /* SDP */
    "ip4 ip6 rtp avp avpf savp savpf udptl t38 msrp typ host srflx prflx raddr generation tcptype "
    "passive actpass cost cname msid mslabel label ufrag pcmu pcma g722 g723 g729 amr wb evs opus "
    "ilbc speex h263 h264 vp8 vp9 telephone cn red t140 sendrecv sendonly recvonly inactive inline "
    "mikey clear prompt talk",
    /* XML, JSON and message summaries */
    "open closed idle busy away init created refreshed shortened expired unregistered connected "
    "amp lt gt quot apos cdata messages waiting account voice fax "
    "alg ppt x5u attest dest iat origid mky dig uri opt nam jcd jcl rcdi crn b c",
};

void vocabulary_list(void (*take)(void *context, const char *text), void *context) {
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        take(context, words[i]);
    }
    const sipcheck_header_info *header = NULL;
    for (unsigned id = 1; (header = sipcheck_header_describe((sipcheck_header_id)id)) != NULL;
         id++) {
        take(context, header->name);
    }
    const char *method = NULL;
    for (unsigned id = 1; (method = sipcheck_method_name((sipcheck_method)id)) != NULL; id++) {
        take(context, method);
    }
    for (unsigned status = 100; status <= LAST_STATUS; status++) {
        take(context, sipcheck_reason_phrase(status));
    }
}
