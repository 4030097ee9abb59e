/* The codings that catalog rows point to. Each is defined, with its clause, in the file named. */
#ifndef FS_FIELDS_CODINGS_H
#define FS_FIELDS_CODINGS_H

#include "fs/fields/field.h"

/* common.c */
extern const struct ef_field coding_hex, coding_alpha, coding_byte, coding_number_2,
    coding_number_3, coding_number_4, coding_boolean, coding_services, coding_tagged_text,
    coding_address, coding_plmn, coding_plmns, coding_objects, coding_dir, coding_iccid,
    coding_languages, coding_arr, coding_launch_pad, coding_icon, coding_umpc;

/* network.c */
extern const struct ef_field coding_imsi, coding_ad, coding_isim_ad, coding_ust, coding_est,
    coding_ist, coding_acc, coding_plmns_with_act, coding_spn, coding_pnn, coding_opl, coding_opl5g,
    coding_spdi, coding_icons, coding_loci, coding_psloci, coding_epsloci, coding_5gsloci,
    coding_acl, coding_cnl, coding_ehplmnpi, coding_lrplmnsi, coding_netpar, coding_nasconfig,
    coding_addresses, coding_epdg_selection, coding_sai, coding_sll, coding_lsa_descriptor,
    coding_cpbcch, coding_invscan, coding_pseudonym, coding_wsid, coding_whpi, coding_csg_lists,
    coding_csg_type, coding_hnb_name, coding_uac_aic, coding_calc_info, coding_supi_nai,
    coding_routing_indicator, coding_ursp, coding_network_names, coding_cag, coding_sor_cmci,
    coding_dri, coding_edrx, coding_kausf_derivation, coding_pws, coding_pws_snpn, coding_nid;

/* security.c */
extern const struct ef_field coding_keys, coding_kc, coding_start_hfn, coding_threshold,
    coding_epsnsc, coding_5gsnsc, coding_5gauthkeys, coding_hiddenkey, coding_dck,
    coding_group_ciphers, coding_gbabp, coding_msk, coding_muk, coding_gbanl, coding_ial,
    coding_ips, coding_ipd, coding_eaka, coding_root_key, coding_tprpk, coding_wri, coding_rnid,
    coding_sccmax;

/* telephony.c */
extern const struct ef_field coding_dialling, coding_bdn, coding_cmi, coding_named_uri,
    coding_extension, coding_ecc, coding_gsm_ecc, coding_puct, coding_ici, coding_oci, coding_emlpp,
    coding_aaem, coding_mbi, coding_mwis, coding_cfis, coding_nia, coding_group_ids,
    coding_active_groups, coding_cbmi, coding_cbmir, coding_sms, coding_smsp, coding_smss,
    coding_smsr, coding_mmsn, coding_mms_connectivity, coding_mmsup, coding_mml, coding_pbr,
    coding_iap, coding_pbc, coding_grp, coding_anr, coding_linked_text, coding_puri, coding_ice_ff,
    coding_img;

/* services.c */
extern const struct ef_field coding_ncp_ip, coding_tvconfig, coding_tvusd, coding_ps_data_off,
    coding_earfcn_list, coding_prose_discovery, coding_prose_radio_com, coding_prose_radio,
    coding_prose_policy, coding_prose_plmn, coding_prose_gc, coding_prose_uirc,
    coding_prose_gm_discovery, coding_prose_relay, coding_prose_relay_discovery, coding_acdc_list,
    coding_acdc_os_config, coding_5g_prose_dd, coding_5g_prose_dc, coding_5g_prose_u2nru,
    coding_5g_prose_ru, coding_5g_prose_uir, coding_mst, coding_vst, coding_mcs_config,
    coding_v2x_config, coding_v2xp_pc5, coding_v2xp_uu;

#endif
