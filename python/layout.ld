/* What no call on a graph in memory runs. See build.rs. */
SECTIONS {
    .text.files : {
        *(.text.*spanflow3cli* .text.*spanflow..cli..*)
        *(.text.*spanflow2io* .text.*spanflow..io..*)
        *(.text.*runtime5hosts* .text.*runtime..hosts..*)
        *(.text.*brotli* .text.*calamine* .text.*N3cfb* .text.*cfb..* .text.*clap_* .text.*lzma_rust2* .text.*parquet*)
        *(.text.*quick_xml* .text.*redb* .text.*serde_json*)
    }
} INSERT AFTER .text;
