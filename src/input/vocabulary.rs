//! The words that cells and titles are understood by, in English, German, Spanish, Portuguese, French,
//! Italian, Dutch, Polish, Russian and Chinese. A word that is missing here costs a question, never a rule.

use super::decode::words::Words;
use crate::record::clock::TimeUnit;

macro_rules! lists {
    ($($(#[$doc:meta])* $name:ident $words:literal;)*) => {
        $($(#[$doc])* pub(super) static $name: Words = Words::new($words);)*
    };
}

lists! {
    /// All that a plan may do without unasked: a customer, a description and a price, and a remark.
    HARMLESS "customer customers client clients buyer buyers kunde kunden cliente clientes klant klient kontrahent клиент заказчик покупатель 客户 müşteri \
        description descr desc text short_text long_text bezeichnung beschreibung kurztext benennung descripción descrição désignation libellé descrizione omschrijving opis описание 描述 说明 açıklama \
        price prices margin revenue currency order_value preis marge umsatz währung precio margen preço margem prix prezzo margine prijs cena marża цена маржа 价格 单价 fiyat";
    REMARKS "remark remarks note notes comment comments memo bemerkung bemerkungen anmerkung kommentar notiz notizen hinweis hinweise nota notas observación observaciones observação observações obs \
        comentario comentarios remarque remarques commentaire commentaires commento commenti opmerking opmerkingen uwagi komentarz примечание примечания комментарий комментарии 备注 notlar";
    /// What may stand beside such a word.
    OF_HARMLESS "short long internal general unit total net gross list sales selling profit planner shop eur usd gbp chf unitario unitaire unitário venta vente vendita";
    /// The titles of sheets that hold no rules, besides those.
    ASIDES "readme read_me help about legend instructions info cover hilfe anleitung legende ayuda aide";
    /// The labels of a report's own data, above or below its tables.
    STAMPS "company firm plant site title report author planner user prepared approved checked printed exported created generated updated modified source version \
        revision page date time by on at last export print firma werk bericht erstellt gedruckt stand datum seite von am";
    /// Parts of titles which say that a table no longer holds.
    OLD "old backup archiv copy draft scratch previous last_week obsolete veraltet kopie entwurf sicherung antiguo anterior copia ancien vecchio oud stary архив 旧 备份";

    /// What adds nothing to the heading of a name, best first, and to that of any column.
    OF_NAMES "id name no nr number num index code nummer numero n ref key kennung código codice nombre nome nom naam nazwa numer kod номер код ид название 编号 编码 代码 名称 号";
    OF_ANY "planned standard std estimated expected required immediate optional geplante de del do da dos di du des d la le the of para van";
    /// A step's place, or else a customer's order.
    ORDER "order ordem orden ordine ordre";

    PER "per pro por par pour for je al all à a na за в на 每";
    PIECE "pc pcs qty pce pces piece pieces unit units part parts item items each ea u ud uds un und unid unidad unidades unidade unité unités unità stk st stck stück teil teile einheit einheiten \
        pç pçs peça peças pieza piezas pza pzas pzs pz pezzo pezzi stuk stuks szt sztuk sztuka sztukę шт штук штуку ед 件 个 只 bottle bottles can cans flaschen botellas bouteilles garrafas bottiglie";
    /// What else a quantity may count. A time for one of these needs a quantity of the same.
    MEASURES "kg g t ton tons tonne tonnes lb lbs l litre litres liter liters hl gal lfm meter meters metre metres ft кг т л м 吨 公斤 千克 米 box boxes case cases pallet pallets sheet sheets";
    LOT "lot batch order job setup fixed total los charge auftrag fix lote lotto partij partia partię партия партию 批";
    HUNDRED "hundred hundert cien ciento cem cent cento honderd sto сто 百";
    THOUSAND "thousand tausend mil mille duizend tysiąc тысячу 千";

    YES "yes y true x 1 ja j wahr oui o vrai sí sim s vero waar tak да истина 是 ✓ ✔ √ ☑";
    NO "no n false 0 nein falsch non faux não falso nee onwaar nie нет ложь 否 ✗ ✘ ☐ off closed free frei libre cerrado fermé repos chiuso riposo folga vrij wolne выходной 休 休息";
    /// Words which say that a cell names nobody and nothing.
    NOT "no not none na n nil null nan nobody without unmanned unattended auto automatic automated kein keine keiner nicht niemand ohne entfällt unbemannt mannlos automatisch sin ninguno ninguna nadie \
        sem não nenhum ninguém sans aucun aucune pas non personne senza nessuno geen niet zonder brak bez nie нет не без 无 不需要 无需 なし 無し 없음 yok ingen žádný automático automatique automatico автомат 自动";
    NEEDED "required needed necessary one operator worker erforderlich nötig benötigt requiere necesario requis";
    /// Words that stand in place of a name.
    VAGUE "any anyone anybody all whoever tbd tba yes x open unknown unassigned alle beliebig egal offen cualquiera qualquer tous qualsiasi \
        external extern outside outsourced subcontract subcontracted subcontractor supplier vendor fremd fremdfertigung externo externe esterno";
    AND "& and with und mit y con e com et avec en met i oraz и ve och og ja és și";
    ALL "all alle any todas todos tous toutes tutte tutti wszystkie все 全部 所有";
    NEVER "never none open_ended nie nunca jamais";

    /// The statuses of any row that counts as it stands, and those of any but a machine's.
    USABLE "ready active available ok working operational in_service up idle aktiv bereit verfügbar in_betrieb frei disponible activa activo operativa operativo disponível ativa ativo \
        actif en_service attivo attiva disponibile beschikbaar actief dostępna aktywna доступен исправен 可用 正常";
    OPEN "open new released planned firm firmed confirmed pending scheduled created approved to_do not_started queued offen neu freigegeben geplant abierta abierto pendiente liberada planificada \
        aberta aberto pendente planejada ouvert planifié à_faire lancé aperto pianificato gepland otwarte nowe zaplanowane открыт новый запланирован 待生产 未开始 已下达";
    /// Parts of the statuses of a row that is done, of one that must wait, and of one that is void or broken.
    DONE "done finish complet closed shipped deliver invoiced erledigt fertig geliefert abgeschlossen termin conclu finaliz cerrad entreg livré clôtur soldé chius evaso gereed klaar afgerond zakończ wykonan выполнен завершен закрыт 完成 完工";
    HELD "hold block wait await gesperrt warte bloq espera attente sospes attesa geblokk wstrzym приостан ожида 暂停";
    STOPPED "cancel void scrap quote off down repair broken maint out_of inactive unavail forbid storn defekt repar wartung außer_betrieb aus anula annul averi avari mantenim manuten \
        panne guast geannul storing anulow awari отмен ремонт 取消 维修 故障";
    DITTO "\" '' 〃 ^ ditto dito dto idem same то_же 同上";
    TOTALS "Σ total totals average avg mean subtotal grand sum result summe gesamt gesamtzeit gesamtsumme ergebnis gesamtergebnis zwischensumme durchschnitt mittelwert soma suma totale somme totaal razem итого итог всего 合计 合計 总计 汇总";

    /// Parts of the names of closed periods, of open ones, and of open ones that come on top.
    CLOSED "down shutdown closed stop block repair unavail non_work mainten holiday break lunch dinner meal rest pause absen vacation leave outage off cleaning sperr störung stillstand wartung feiertag ausfall urlaub frühstück essen \
        parada paro descanso almuerzo comida desayuno bocadillo festivo mantenim manuten feriado pausa intervalo almoço refeição arrêt déjeuner repas férié congé fermeture pranzo fermo pauze schaft storing \
        przerw postój перерыв обед простой ремонт выходн праздн 休 午餐 午饭 停机 维修";
    SHIFT "shift schicht turno équipe ploeg dienst zmian смен 班";
    WORKING "open work availab calendar hours normal regular production early late night day days morning afternoon evening first second third st nd rd th am pm weekday weekdays weekend short coffee tea time \
        öffnung betriebszeit arbeit verfügbar kalender früh spät nacht tag morgen vormittag nachmittag abend horario horário jornada mañana tarde noche trabajo manhã noite trabalho \
        horaire matin après midi soir nuit poste travail orario mattin pomeriggio sera notte lavoro ochtend middag avond werk rano ranna popołudni nocna praca утро день вечер ночь работ 上午 下午 工作";
    EXTRA "overtime extra addition überstund mehrarbeit zusatz sonder supplément straordinar overwerk nadgodzin сверхуроч 加班";

    /// Parts of the titles of tables.
    OF_ORDERS "order orders job jobs demand dates delivery deliveries termine product item part auftr artikel produkt termin pedido orden ordem ordre ordini commande zlecen zamów заказ 订单 工单";
    OF_WORK "operation routing route step line lines task vorg arbeitspl arbeitsg operaç operac operaz gamme bewerking операц 工序";
    OF_MACHINES "machine resource equipment center centre maschin anlage arbeitspl máquina macchin maszyn станки оборудован 设备 机器";
    OF_CHANGEOVERS "setup changeover change rüst umrüst wechsel cambio preparac troca changement réglage attrezz omstel przezbroj переналад 换型";
    /// What else the title of a matrix of changeovers may have.
    OF_MATRICES "from to von nach time times matrix table in on for the of all every machine machines job jobs product products family families sequence dependent previous next up over";
    BLANK_SHEET "sheet table tabelle blatt hoja planilha folha feuil feuille foglio blad arkusz лист 工作表";
    SETTINGS "settings setting options option parameters parameter einstellungen einstellung ajustes configuración configurações paramètres impostazioni instellingen ustawienia настройки 设置";
    VALUE "value values wert valor valeur valore waarde wartość значение 值";
    PLAN_START "planning_start start_of_plan plan_start_date planbeginn";
}

pub(super) static UNITS: [(TimeUnit, Words); 5] = [
    (
        TimeUnit::Second,
        Words::new(
            "s sec secs second seconds sek sekunde sekunden seg segundo segundos seconde secondes secondi secondo saniye sn сек с секунд 秒",
        ),
    ),
    (
        TimeUnit::Minute,
        Words::new(
            "min mins minute minutes minuten mn minuto minutos minuti minuut minuta minuty minut minutę minuter dakika dk мин минут минуты минуту 分 分钟",
        ),
    ),
    (
        TimeUnit::Hour,
        Words::new(
            "h hr hrs hour hours std stunde stunden hora horas heure heures ora ore uur uren godz godzin godzina godzinę godziny saat timmar tim hod 時間 ч час часы часов 小时 时",
        ),
    ),
    (
        TimeUnit::Day,
        Words::new("d day days tag tage dia dias jour jours giorno giorni dag dagen dni дн дни 天"),
    ),
    (TimeUnit::Week, Words::new("wk wks week weeks woche wochen semana semanas semaine semaines")),
];

/// The weekdays' first letters, in each language.
pub(super) const INITIALS: &str =
    "mtwtfss mdmdfss lmxjvsd lmmjvsd stqqssd lmmgvsd mdwdvzz pwscpsn пвсчпсв 一二三四五六日";

/// From Monday.
pub(super) static WEEKDAYS: [Words; 7] = [
    Words::new(
        "mo mon monday montag lun lundi lunes lunedì seg segunda ma maandag pn pon poniedziałek пн понедельник 周一 星期一",
    ),
    Words::new(
        "tu tue tues tuesday di dienstag mar mardi martes martedì ter terça dinsdag wt wtorek вт вторник 周二 星期二",
    ),
    Words::new(
        "we wed wednesday mi mittwoch mer mercredi mié miércoles mercoledì qua quarta wo woensdag śr środa ср среда 周三 星期三",
    ),
    Words::new(
        "th thu thur thurs thursday do donnerstag jeu jeudi jue jueves gio giovedì qui quinta donderdag cz czw czwartek чт четверг 周四 星期四",
    ),
    Words::new(
        "fr fri friday freitag ven vendredi vie viernes venerdì sex sexta vr vrijdag pt piątek пт пятница 周五 星期五",
    ),
    Words::new(
        "sa sat saturday samstag sam samedi sáb sábado sabato za zaterdag sb sob sobota сб суббота 周六 星期六",
    ),
    Words::new(
        "su sun sunday so sonntag dim dimanche dom domingo domenica zo zondag nd ndz niedziela вс воскресенье 周日 星期日 星期天",
    ),
];
