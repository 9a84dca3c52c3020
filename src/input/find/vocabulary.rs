//! The words that headings and titles are known by. They spare the user `--columns`; what makes a
//! reading safe is that a column whose heading is not here is judged by its cells.
//!
//! All but the headings are written as they are compared: in lower case, and without accents.

use crate::input::role::Role::{self, *};

/// Each role's headings without case, spaces or signs: the sure ones, then those that count only
/// without a sure one.
pub(super) const HEADINGS: &[(Role, &str, &str)] = &[
    (
        Job,
        "job jobs",
        "workorder productionorder manufacturingorder shoporder wo auftrag fertigungsauftrag of tarefa tarea trabajo commessa zlecenie заказ 工单 订单 工件 \
      salesorder customerorder kundenauftrag pedido commande lot batch",
    ),
    (
        Product,
        "product products part parts item article sku",
        "produkt artikel teil produto producto produit prodotto peça pièce pieza wyrób изделие деталь продукт 产品",
    ),
    (Id, "", "id no nr num number row line index lp"),
    (
        Step,
        "order sequence seq step position pos operationorder operationsequence opseq opsequence routingstep reihenfolge ordem orden ordine ordre",
        "stage phase schritt folge étape etapa paso passo sequência secuencia sequenza fase stap krok шаг",
    ),
    (
        Operation,
        "operation op task",
        "activity process vorgang arbeitsgang avo operação operación operazione bewerking operacja операция 工序",
    ),
    (
        Machine,
        "machine machines",
        "resource station workstation equipment poste maschine maschinen máquina máquinas macchina maszyna stroj станок 机器 设备",
    ),
    (
        Group,
        "workcenter workcentre machinegroup resourcegroup",
        "workcenters workcentres wc machinetype arbeitsplatz maschinengruppe centrodetrabalho centrodetrabajo postedecharge",
    ),
    (
        Duration,
        "duration durations processingtime processingtimes processtime proctime ptime runtime operationtime",
        "time times dur length processing p run dauer zeit bearbeitungszeit laufzeit tempo tiempo tiempodeproceso tempodeprocessamento temps duração duración durée durata duur tijd czas время длительность 时间 工时 加工时间",
    ),
    (PerPiece, "cycletime unittime piecetime stückzeit", "cycle taktzeit"),
    (
        Quantity,
        "quantity qty orderquantity orderqty lotsize batchsize",
        "pieces pcs count menge stück stückzahl anzahl losgröße quantidade qtd qtde cantidad quantité qté quantità aantal ilość количество 数量",
    ),
    (
        Setup,
        "setup setups setuptime changeover changeovertime",
        "rüstzeit rüsten preparação preparación réglage attrezzaggio omsteltijd przezbrojenie переналадка",
    ),
    (
        Release,
        "release releasedate releasetime earlieststart notbefore",
        "ready readytime readydate available availablefrom arrival arrivaltime r freigabe frühesterstart liberação liberación",
    ),
    (
        Due,
        "due duedate duetime duedates dueby",
        "deadline d deliverydate termin liefertermin fällig fälligkeit prazo entrega dataentrega fechaentrega fechadeentrega datadeentrega échéance délai scadenza срок 交期",
    ),
    (Weight, "weight", "w penalty priorityweight gewichtung peso"),
    (
        After,
        "predecessors predecessor dependson",
        "pred preds after dependencies dependency precedence prerequisites vorgänger predecessoras predecessores predecesores prédécesseurs",
    ),
    (Wait, "wait waittime waiting waitingtime", "delay wartezeit espera attente"),
    (WaitBefore, "waitbefore lag lagtime timelag minlag", "queue queuetime"),
    (
        WaitAfter,
        "waitafter lagafter",
        "movetime transporttime transfertime coolingtime dryingtime curingtime liegezeit",
    ),
    (
        Worker,
        "worker operator",
        "workers operators employee technician tool fixture mitarbeiter bediener werker werkzeug operador operario opérateur operatore",
    ),
    (Unit, "unit timeunit", "units uom einheit zeiteinheit unidade unidad unité"),
    (Family, "family setupfamily productfamily setupgroup", "familie família famille"),
    (Pausable, "pausable", "interruptible unterbrechbar"),
    (Fixed, "fixedstart", ""),
    (Start, "start starttime startdate", "begin beginn início inicio début"),
    (End, "end endtime enddate", "finish ende fim fin"),
    (From, "from fromjob fromproduct fromfamily previous previousjob", "von de desde da van od"),
    (To, "to tojob toproduct tofamily next nextjob", "until bis nach para até hasta vers tot"),
    (
        Days,
        "days day weekday weekdays",
        "date tag tage wochentag wochentage datum dias día jours giorni dagen dni",
    ),
    (SetupMin, "setupmin minsetup", ""),
    (SetupMax, "setupmax maxsetup", ""),
    (ResourcesMin, "resourcesmin minresources", ""),
    (ResourcesMax, "resourcesmax maxresources", ""),
    (Resources, "resources", ""),
];

/// A step's place, or else a customer's order.
pub(super) const ORDER: &str = "order ordem orden ordine ordre";

/// What adds nothing to the heading of a name, best first, and to that of any column.
pub(super) const OF_NAMES: &str = "id name no nr number num index code nummer numero n de ref";
pub(super) const OF_ANY: &str = "planned standard estimated expected required immediate total";

pub(super) const PER: &str = "per pro por par je";
pub(super) const PIECE: &str =
    "pc pcs piece pieces unit units part item each ea stk st stuck pc peca pieza pza pz un szt шт";
pub(super) const LOT: &str = "lot batch order job setup los auftrag lote";
pub(super) const MASS: &str = "kg g t lb lbs";

/// Parts of headings that make a column no rule, whatever else they say.
pub(super) const REMARKS: &str = "note comment remark descr instruction text cost price revenue margin value currency \
    bemerk kommentar notiz beschreib bezeichn tatigkeit hinweis preis kosten nota observa coment remarque preco precio prix \
    opmerk uwagi opis примеч коммент цена 备注";

/// Parts of headings that make a column a rule.
pub(super) const RULES: &str = "qty quantit amount setup changeover date due deadline release start finish time hours minutes \
    predecess success depend preced after before wait lag delay worker operator staff crew skill shift prio urgen assign \
    alternat capacit efficien speed rate yield scrap overlap availab downtime calendar \
    menge rust zeit termin datum vorgang nachfolg schicht fecha prazo cantid";

/// Parts of headings that make a column no rule, unless they also have one of the rules'.
pub(super) const LABELS: &str = "customer client color colour name status material drawing revision supplier address phone mail \
    city country region contact project category location planner author source reference serial unnamed plant year size dimension diameter width \
    kunde farbe zeichnung werkstoff couleur klient kolor klant kleur клиент цвет 客户 颜色";

/// Parts of headings that speak of machines.
pub(super) const MACHINES: &str = "machine maschine maquina macchina maszyn station route routing";

/// Cells that take their row out of the plan.
pub(super) const STATES: &str = "done finished complete completed closed shipped delivered invoiced void scrapped \
    quote cancelled canceled onhold hold blocked outofservice outoforder down broken inactive \
    erledigt geliefert fertig storniert gesperrt defekt ausserbetrieb concluido cancelado terminado annule termine";

/// Parts of the titles of matrices that hold no changeovers.
pub(super) const NO_CHANGEOVERS: &str =
    "cost price distance travel transport compatib preced kosten entfernung";

/// Parts of the titles of sheets that hold no rules.
pub(super) const ASIDES: &str = "note readme info help about legend comment customer contact cover instruction hinweis notiz kunden";

/// Parts of the titles of tables whose periods are closed, and of those whose periods are open.
pub(super) const CLOSED: &str = "down closed stop block repair shutdown sperr storung unavailab mainten holiday break lunch pause absen vacation outage stillstand wartung \
    feiertag ausfall urlaub parada manuten feriado arret";
pub(super) const OPEN: &str = "shift open offnung betriebszeit availab working calendar schicht arbeitszeit verfugbar kalender turno horario horaire";

pub(super) const TOTALS: &str = "total totals average avg mean durchschnitt mittelwert subtotal grandtotal sum summe gesamt gesamtzeit soma suma totale somme totaal razem итого всего 合计 合計";

pub(super) const PLAN_START: &str = "planstart planningstart startofplan planstartdate planbeginn";
